/* Constructive shaving, as in 3BCID: cuts a variable into slices, propagates each, and keeps the
 * hull of what is left, in every variable. The slices of several variables share the lanes. */
#ifndef BW_SHAVE_H
#define BW_SHAVE_H

#include "core/contract/propagate.h"

enum { BW_SHAVED_AT_ONCE = 8 };

/* Shaves at most BW_SHAVED_AT_ONCE variables. Returns false if the box holds no solution. */
bool bw_shave(bw_propagator *propagator, bw_box *box, const uint32_t *variables, int count);

#endif
