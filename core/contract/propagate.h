/* Constraint propagation: revises each comparison that binds, and each open choice, and again those
 * whose variables have shrunk, until no box shrinks much. Each box reaches its own fixpoint.
 *
 * All of these settle what holds throughout a box, drop the alternatives that they refute, and
 * return the lanes that may still hold a solution. */
#ifndef BW_PROPAGATE_H
#define BW_PROPAGATE_H

#include "core/contract/comparison.h"

/* The reviser serves the comparisons that bind. Choices go to their separator. */
bw_lanes bw_propagate(bw_propagator *propagator, bw_reviser *reviser, bw_box *const *boxes,
                      bw_lanes lanes);

static inline bw_lanes bw_hc4(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_propagate(propagator, bw_hc4_revise, boxes, lanes);
}

/* Narrows no real variable. */
static inline bw_lanes bw_evaluate_only(bw_propagator *propagator, bw_box *const *boxes,
                                        bw_lanes lanes)
{
    return bw_propagate(propagator, bw_revise_by_evaluation, boxes, lanes);
}

typedef struct {
    uint32_t variable;
    bw_lanes lanes;
} bw_change;

/* HC4 on boxes that were at a fixpoint before these changes. It starts from their readers alone. */
bw_lanes bw_hc4_after(bw_propagator *propagator, const bw_change *changes, int count,
                      bw_box *const *boxes, bw_lanes lanes);

/* One pass of the mean-value form, over the inequalities that bind and have so many repeats. */
bw_lanes bw_narrow_by_mean_value(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes,
                                 uint32_t fewest_repeats);

/* Only moves each discrete variable's bounds inward to its values. */
bw_lanes bw_snap_all(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

#endif
