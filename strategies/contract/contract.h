/* Which contractors a box gets, and how often.
 *
 * Propagation is cheap, and runs on every box. Shaving, the linear relaxation and Newton's method
 * are expensive. Each runs again while it pays, and after it has not, sits out some generations of
 * the box's descendants. The box carries that count, so no thread's history matters. */
#ifndef BW_CONTRACT_H
#define BW_CONTRACT_H

#include "core/newton/newton.h"
#include "core/relax/relax.h"
#include "strategies/branch/choose.h"

typedef struct {
    bw_recipe recipe;
    bw_propagator propagator;
    bw_newton newton;
    bw_relaxation relaxation;
    bw_box **before;
    uint32_t *order; /* of the variables to shave */
} bw_contractor;

/* On failure the contractor must still be freed. */
bool bw_contractor_init(bw_contractor *contractor, const bw_problem *problem,
                        const bw_strategy *strategy);
void bw_contractor_free(bw_contractor *contractor);

/* Any of these BW_CONTRACT_ bits. */
static inline bool bw_uses(const bw_contractor *contractor, unsigned contractors)
{
    return contractor->recipe.contractors & contractors;
}

/* The fresh boxes that may get an expensive contractor. */
bw_lanes bw_may_be_expensive(const bw_contractor *contractor, bw_box *const *boxes, bw_lanes lanes);

/* Returns the lanes that may still hold a solution. */
bw_lanes bw_contract(bw_contractor *contractor, bw_chooser *chooser, bw_box *const *boxes,
                     bw_lanes lanes);

#endif
