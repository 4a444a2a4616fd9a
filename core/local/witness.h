/* Proves that a solution lies at or very near the point of a local search.
 *
 * Most variables keep their values, and Newton's method solves the equations for a few. Where the
 * point is a corner, so that more things are tight than there are variables, no such proof exists
 * unless some hold exactly. So later attempts first move values that are nearly round. */
#ifndef BW_WITNESS_H
#define BW_WITNESS_H

#include "core/local/local.h"
#include "core/newton/newton.h"

/* `newton` is from bw_newton_init_picking. On success `witness` holds a solution. May move the
 * search's point a little. */
bool bw_find_witness(bw_local *local, bw_newton *newton, bw_propagator *propagator,
                     bw_box *witness);

/* Tries the nearest simple fractions: ten shares of at least 0.1 that add up to 1 are solved by
 * tenths, and by no doubles. Even with no equation, not all of this witness need be solutions. */
bool bw_find_rational_witness(const bw_local *local, bw_box *witness);

#endif
