/* The goal of `sample`: boxes no wider than eps, far apart in the strategy's metric. It ignores any
 * objective. */
#include "strategies/goal/classify.h"

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)model;
    return strategy->metric != NULL;
}

/* A dive wants one box only, so rather than split an auxiliary variable, it narrows the free ones
 * far below eps. */
static void adapt_recipe(bw_recipe *recipe, const bw_strategy *strategy)
{
    (void)strategy;
    recipe->free_eps_share = 1e-9;
    recipe->needs_slopes = true;
    recipe->is_predictable = false;
}

static double default_eps(const bw_problem *problem)
{
    (void)problem;
    return 1e-6;
}

static bool init(bw_examiner *e)
{
    ((bw_classifier *)e->goal_state)->splits_inner = true;
    return bw_classifier_init(e);
}

static bool must_reopen(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    return bw_box_is_finished(box) &&
           bw_is_wider_than(&problem->shape, strategy, box, strategy->eps);
}

const bw_goal bw_sampling_goal = {
    .suits = suits,
    .adapt_recipe = adapt_recipe,
    .default_eps = default_eps,
    .state_bytes = sizeof(bw_classifier),
    .init = init,
    .free = bw_classifier_free,
    .decide = bw_classify,
    .must_reopen = must_reopen,
    .wants_spread = true,
    .needs_whole_frontier = true,
};
