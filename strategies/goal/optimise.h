/* The goal of `solve` with an objective: branch and bound on the model's epigraph form, whose last
 * variable is the objective (core/model/objective.h).
 *
 * Only what is worse than a proved solution is cut away, so every optimal solution stays in a box.
 * A box is split no further once it cannot beat that solution by more than the gap. */
#ifndef BW_OPTIMISE_H
#define BW_OPTIMISE_H

#include "strategies/goal/goal.h"

/* A solution below minus this, where the objective is seen to go on falling, ends the search. */
#define BW_UNBOUNDED 1e100

static inline double bw_lower_bound(const bw_problem *problem, const bw_box *box)
{
    return bw_lo(box->x[problem->stated]);
}

/* The `adapt_recipe` and `must_reopen` of any goal that works by branch and bound. */
void bw_adapt_recipe_to_bounds(bw_recipe *recipe, const bw_strategy *strategy);
bool bw_must_reopen_for_bounds(const bw_problem *problem, const bw_strategy *strategy,
                               const bw_box *box);

#endif
