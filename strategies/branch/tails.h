/* Which variable to split where integers have no bounds, or bounds past 2^53; and when to stop.
 *
 * A range that reaches into a tail (core/problem/discrete.h) is called a ray. The search cuts the
 * small values off a ray, in the hope that the constraints refute the rest. Whether they ever will
 * cannot be known: that is Hilbert's tenth problem. So a box whose rays have all passed a horizon
 * is left whole and undecided. Bounded ranges are searched to the end, however far out they lie. */
#ifndef BW_TAILS_H
#define BW_TAILS_H

#include "core/contract/propagate.h"
#include "strategies/strategy.h"

static inline bool bw_has_tails(const bw_problem *problem)
{
    for (size_t i = 0; i < problem->discretes.count; i++)
        if (bw_has_tail(&problem->discretes.at[i]))
            return true;
    return false;
}

/* Opens the boxes that have a discrete variable to split, and finishes those that are to be left
 * whole. Returns the lanes of both. */
bw_lanes bw_choose_among_tails(bw_propagator *p, const bw_strategy *strategy, bw_box *const *boxes,
                               bw_lanes lanes);

/* With an objective, after its own choice of a split, which this replaces if the box has a ray.
 * Returns false if the box is to be left whole. */
bool bw_heed_tails(bw_propagator *p, bw_box *box, bool has_incumbent);

#endif
