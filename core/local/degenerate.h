/* Finds and proves a solution near a degenerate point, where the usual proof
 * (core/local/witness.h) has no room, in a restriction of the model (core/presolve/restrict.h).
 * That model is compiled for the purpose, so this takes milliseconds. */
#ifndef BW_DEGENERATE_H
#define BW_DEGENERATE_H

#include "core/contract/propagator.h"

typedef enum {
    BW_HOLD_FORCED,  /* the discrete variables, and those to which they leave one value */
    BW_HOLD_AT_BOUND /* also those that lie on a bound, or at zero */
} bw_holding;

/* `point` has a value for each variable, with the discrete ones whole. Unless `tolerance` is 0, the
 * search also descends the objective, as bw_local_descend does. Returns whether `witness` holds a
 * solution; false too if memory runs out. Needs upward rounding. */
bool bw_prove_degenerate(bw_propagator *propagator, const double *point, bw_holding holding,
                         double rival, double tolerance, bw_box *witness);

#endif
