/* The goal of `solve` with no objective: to cover the whole solution set with labelled boxes. */
#include "core/explain/reason_store.h"
#include "strategies/goal/classify.h"

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)model;
    (void)strategy;
    return true;
}

static double default_eps(const bw_problem *problem) { return problem->is_square ? 1e-8 : 1e-3; }

/* A search that explains is out to refute, and a list of contractors may do without slopes. */
static void adapt_recipe(bw_recipe *recipe, const bw_strategy *strategy)
{
    recipe->seeks_volume = bw_contracts_by_auto(strategy) && strategy->explain <= BW_EXPLAIN_NONE;
}

static bool init(bw_examiner *e)
{
    *(bw_classifier *)e->goal_state = (bw_classifier){.eliminates = !e->strategy->no_eliminate,
                                                      .may_give_up = true,
                                                      .eps_max = e->strategy->eps_max};
    return bw_classifier_init(e);
}

static bool must_reopen(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    const double eps_max = box->stage == BW_STAGE_CERTIFIED ? strategy->eps_max : 0;
    return (bw_box_is_finished(box) || box->state.role == BW_ROLE_UNRESOLVED) &&
           box->stage != BW_STAGE_INNER &&
           bw_is_wider_than(&problem->shape, strategy, box, bw_max(strategy->eps, eps_max));
}

const bw_goal bw_paving_goal = {
    .suits = suits,
    .default_eps = default_eps,
    .paves = true,
    .adapt_recipe = adapt_recipe,
    .state_bytes = sizeof(bw_classifier),
    .init = init,
    .free = bw_classifier_free,
    .decide = bw_classify,
    .must_reopen = must_reopen,
};
