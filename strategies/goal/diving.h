/* Diving heuristics: round one discrete variable at a time, propagate, and solve the outer
 * approximation again, until its point is whole. The local search then starts from there. Once a
 * solution is known, dives take turns at three rules: the nearest value; the value toward that
 * solution; and its neighbourhood, where all that agrees with it is fixed first (RINS, after Danna,
 * Rothberg and Le Pape, 2005). Needs upward rounding. */
#ifndef BW_DIVING_H
#define BW_DIVING_H

#include "strategies/goal/bounding.h"
#include "strategies/goal/incumbent.h"

/* One thread's record. Starts as zeros. */
typedef struct {
    uint64_t dives, successes;
    uint64_t work; /* of the linear programs */
} bw_diver;

/* Call when the approximation has a point of this box, which it then loses. Dives get only a share
 * of its work. */
void bw_dive_if_due(bw_diver *diver, bw_outer *outer, bw_heuristic *heuristic,
                    bw_propagator *propagator, const bw_box *box);

#endif
