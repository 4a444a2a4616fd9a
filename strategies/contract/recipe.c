#include "strategies/contract/recipe.h"

#include "strategies/goal/goal.h"

/* With more variables the relaxation is the most expensive, so shaving and Newton's method go
 * first. */
enum { SMALL_SYSTEM = 30 };

static unsigned automatic_contractors(const bw_problem *problem, bool relaxes_first)
{
    if (!problem->is_square)
        return BW_CONTRACT_HC4 | (problem->shape.comparisons > 1 ? BW_CONTRACT_LINEAR : 0) |
               (problem->shape.hole_words ? BW_CONTRACT_ACID : 0);
    /* The relaxation contracts at least as well as Newton's method. */
    return BW_CONTRACT_HC4 | BW_CONTRACT_ACID | BW_CONTRACT_LINEAR |
           (relaxes_first ? 0 : BW_CONTRACT_NEWTON);
}

static bw_pick pick_for(const bw_problem *problem, bw_split_rule rule, const bw_recipe *recipe)
{
    if (rule == BW_SPLIT_ROUND_ROBIN)
        return BW_PICK_IN_TURN;
    if (rule == BW_SPLIT_SMEAR)
        return BW_PICK_BY_SMEAR;
    if (rule == BW_SPLIT_AUTO && problem->is_square)
        return recipe->contractors & BW_CONTRACT_LINEAR ? BW_PICK_BY_BEND : BW_PICK_BY_SMEAR;
    if (rule != BW_SPLIT_AUTO)
        return BW_PICK_WIDEST;
    /* No part of a manifold is ever inner: all of it must get narrow in every variable. */
    if (problem->equations)
        return BW_PICK_WIDEST_FREE;
    return recipe->seeks_volume ? BW_PICK_BY_SMEAR_IF_LARGE : BW_PICK_WIDEST;
}

/* With no repeats HC4 is exact. With many variables a search seldom gets to boxes small enough for
 * the mean-value form, and a square system has the relaxation for those. */
static bool gains_by_mean_value(const bw_problem *problem)
{
    const bw_jacobian *equations = &problem->derivatives.equations;
    const size_t variables = problem->shape.variables;
    bool repeats = false;
    for (size_t r = 0; r < equations->rows; r++)
        repeats |= problem->conditions[equations->comparisons[r]].tape.repeats > 0;
    return repeats && !problem->is_square && variables <= BW_FEW_VARIABLES &&
           (equations->rows == 1 || equations->values.variables.count == variables);
}

static bw_recipe resolve(const bw_problem *problem, const bw_strategy *strategy, bool can_relax)
{
    if (strategy->lacks_slopes)
        return (bw_recipe){BW_CONTRACT_HC4 | (strategy->contract & BW_CONTRACT_BOX),
                           .pick = strategy->split == BW_SPLIT_ROUND_ROBIN ? BW_PICK_IN_TURN
                                                                           : BW_PICK_WIDEST,
                           .is_predictable = !problem->is_square};
    const bool is_auto = bw_contracts_by_auto(strategy),
               is_small = problem->shape.variables <= SMALL_SYSTEM;
    bw_recipe recipe = {
        .contractors =
            is_auto ? automatic_contractors(problem, can_relax && is_small) : strategy->contract,
        .relaxes_last = !is_small,
        .uses_mean_value = is_auto,
        .uses_mean_value_on_equations = is_auto && gains_by_mean_value(problem),
        .proves = is_auto || strategy->contract & BW_CONTRACT_NEWTON,
        .handles_extremes = is_auto,
        .is_expensive_only_when_young = is_auto && !problem->is_square && !strategy->keeps_relaxing,
        .waits_for_choices = is_auto && problem->is_square && problem->choice_depth,
        .must_shave = !is_auto,
        .free_eps_share = 1,
        .is_predictable = !problem->is_square,
    };
    if (strategy->goal->adapt_recipe)
        strategy->goal->adapt_recipe(&recipe, strategy);
    recipe.prefers_mean_value = recipe.uses_mean_value_on_equations && recipe.seeks_volume &&
                                problem->has_only_equations && !problem->is_mixed;
    /* Shaving would search a quantifier once for each slice. */
    recipe.contractors &= is_auto && problem->bodies.count ? ~(unsigned)BW_CONTRACT_ACID : ~0U;
    recipe.contractors &= can_relax ? ~0U : ~(unsigned)BW_CONTRACT_LINEAR;
    recipe.pick = pick_for(problem, (bw_split_rule)strategy->split, &recipe);
    recipe.keeps_smears |=
        recipe.pick >= BW_PICK_BY_SMEAR_IF_LARGE || recipe.contractors & BW_CONTRACT_ACID;
    return recipe;
}

bw_recipe bw_recipe_for(const bw_problem *problem, const bw_strategy *strategy)
{
    return resolve(problem, strategy, problem->derivatives.lifting.rows.count > 0);
}

bool bw_is_expensive(const bw_problem *problem, const bw_strategy *strategy)
{
    const bw_recipe recipe = bw_recipe_for(problem, strategy);
    return recipe.contractors & (BW_CONTRACT_ACID | BW_CONTRACT_LINEAR) &&
           !recipe.is_expensive_only_when_young && !recipe.waits_for_choices;
}

bool bw_wants_slopes(const bw_problem *problem, const bw_strategy *strategy)
{
    const bw_recipe recipe = resolve(problem, strategy, true);
    return recipe.proves || recipe.uses_mean_value || recipe.needs_slopes ||
           recipe.contractors & BW_EXPENSIVE_CONTRACTORS || recipe.pick > BW_PICK_WIDEST;
}

bool bw_add_slopes(bw_problem *problem, const bw_strategy *strategy)
{
    const bw_recipe recipe = resolve(problem, strategy, true);
    return bw_problem_differentiate(problem, recipe.contractors & BW_CONTRACT_LINEAR) &&
           (!recipe.needs_hessians || bw_problem_add_hessians(problem));
}
