/* HC4: revises each condition in turn, until no box shrinks much. */
#ifndef BW_HC4_H
#define BW_HC4_H

#include "core/problem.h"

/* One thread's means to run a problem on the kernel. */
typedef struct {
    const bw_problem *problem;
    bw_scratch scratch;
    bw_lanes *live, *stale; /* by condition */
} bw_propagator;

bool bw_propagator_init(bw_propagator *propagator, const bw_problem *problem);
void bw_propagator_free(bw_propagator *propagator);

/* Contracts each box to its own fixpoint, and settles the conditions that hold throughout it.
 * Returns the lanes that may still hold a solution. */
bw_lanes bw_hc4(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

#endif
