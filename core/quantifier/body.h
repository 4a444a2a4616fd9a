/* The two things that a quantifier does with boxes of its body. Each narrows them in place, and
 * returns the lanes in which something is left. The propagator is the body's. */
#ifndef BW_BODY_H
#define BW_BODY_H

#include "core/contract/propagate.h"

typedef bw_lanes bw_narrower(bw_propagator *body, bw_box *const *boxes, bw_lanes lanes);

bw_narrower bw_keep_solutions;
bw_narrower bw_keep_violators; /* the points at which the body is false or undefined */

/* Widens the violators of a box by a little of its width. Inner pieces then end short of the true
 * boundary, which leaves room for an independent proof. */
static inline bw_interval bw_pad_violators(bw_interval violators, bw_interval whole,
                                           bool is_discrete)
{
    const double width = bw_width(whole), near = bw_min(fabs(violators.neg_lo), fabs(violators.hi)),
                 margin =
                     is_discrete ? 0 : (width < INFINITY ? width : bw_min(1 + near, DBL_MAX)) / 128;
    return bw_meet(whole, bw_add(violators, (bw_interval){margin, margin}));
}

#endif
