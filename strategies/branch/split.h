/* Splits a box in the variable that was chosen for it: into halves or thirds. */
#ifndef BW_SPLIT_H
#define BW_SPLIT_H

#include "core/problem/cut.h"
#include "core/problem/discrete.h"
#include "core/problem/store.h"
#include "strategies/strategy.h"

enum { BW_MAX_PLAIN_CHILDREN = 3, BW_MAX_CHILDREN = 20 };

/* Whether the interval is wider than eps, and has a double inside it. */
static inline bool bw_can_split(bw_interval x, double eps)
{
    double width = bw_width(x);
    if (width <= eps)
        return false;
    if (width > bw_magnitude(x) * 0x1p-50 && width > DBL_MIN)
        return true;
    return nextafter(bw_lo(x), INFINITY) < x.hi;
}

/* Turns an open box into fresh ones, of which it is one, and returns how many. The last is the
 * one to look at first. The store must have BW_MAX_PLAIN_CHILDREN - 1 boxes reserved. */
int bw_split(const bw_shape *shape, const bw_strategy *strategy, bw_store *store, bw_box *box,
             bw_box **children);

#endif
