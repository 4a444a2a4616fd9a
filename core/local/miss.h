/* How far a point is from satisfying a part of the model: 0 if it may satisfy it, and otherwise a
 * distance in the comparisons' own units, to guide a search. It proves nothing. */
#ifndef BW_MISS_H
#define BW_MISS_H

#include "core/contract/propagate.h"

double bw_miss_of_comparison(bw_propagator *propagator, bw_box *point, size_t comparison);

/* The sum over an alternative, and the least over a choice, of what is live in the point's box. */
double bw_miss_of_branch(bw_propagator *propagator, bw_box *point, uint32_t branch);

#endif
