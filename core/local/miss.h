/* How far a point is from satisfying a part of the model: 0 if it may, and a guide otherwise. */
#ifndef BW_MISS_H
#define BW_MISS_H

#include "core/contract/propagate.h"

double bw_miss_of_comparison(bw_propagator *propagator, bw_box *point, size_t comparison);

/* Over what is live in the point's box. */
double bw_miss_of_branch(bw_propagator *propagator, bw_box *point, uint32_t branch);

#endif
