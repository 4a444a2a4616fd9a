/* Branch and bound, on a model whose last variable is its objective (core/model/objective.h).
 *
 * Only what is worse than a proved solution is cut away, so every optimal solution stays in a box.
 * A box is split no further once it cannot beat that solution by more than the gap. */
#ifndef BW_OPTIMISE_H
#define BW_OPTIMISE_H

#include "core/local/hop.h"
#include "core/local/witness.h"
#include "core/problem/store.h"
#include "strategies/contract/contract.h"

/* A solution below minus this, with no lower bound in sight, ends the search. */
#define BW_UNBOUNDED 1e100

typedef struct {
    const bw_problem *problem;
    const bw_strategy *strategy;
    _Atomic double
        *upper_bound;  /* shared: the least value that a proved solution is known to reach */
    bw_box *incumbent; /* the best that this worker proved, if it has the stage of a root */
    bw_box *candidate;
    bw_workspace workspace;
    bw_local local;
    bw_hopper hopper;
    bw_newton newton;
    double *point, *weights; /* from the relaxation: by variable, and by comparison */
    double *scores;
    uint64_t searches, hops, random;
    unsigned wait, backoff; /* nodes until the next local search, and between the last two */
} bw_optimiser;

/* On failure the optimizer must still be freed. */
bool bw_optimiser_init(bw_optimiser *optimiser, bw_propagator *propagator,
                       const bw_strategy *strategy, _Atomic double *upper_bound);
void bw_optimiser_free(bw_optimiser *optimiser);

static inline double bw_lower_bound(const bw_problem *problem, const bw_box *box)
{
    return bw_lo(box->x[problem->stated]);
}

/* Applies the upper bound to a box, which may make it empty, or finish it if it is open. */
void bw_review(const bw_optimiser *optimiser, bw_box *box);

/* For contracted boxes: sharpens their bounds, looks for better solutions near them, and leaves
 * each empty, finished or open. */
void bw_optimise(bw_optimiser *optimiser, bw_contractor *contractor, bw_chooser *chooser,
                 bw_box *const *boxes, bw_lanes lanes);

#endif
