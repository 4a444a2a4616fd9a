/* The mean-value form of one comparison: f(x) lies in f(c) + J (x - c). Where a variable occurs
 * several times, it is far sharper on small boxes than evaluating f. */
#ifndef BW_MEAN_VALUE_H
#define BW_MEAN_VALUE_H

#include "core/contract/propagate.h"

/* Narrows the comparison's variables to where its value may be in `range`, and reads no others.
 * Returns the lanes in which it cannot be. */
bw_lanes bw_mean_value(bw_propagator *propagator, const bw_jacobian *row, bw_interval range,
                       bw_box *const *boxes, bw_lanes lanes);

#endif
