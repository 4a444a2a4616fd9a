/* Proofs that a box holds a solution, where there are fewer equations than variables. */
#ifndef BW_MANIFOLD_H
#define BW_MANIFOLD_H

#include "core/newton/newton.h"

/* Returns the lanes whose boxes hold a solution. Those in `wide` must
 * also meet the inequalities throughout, and their solutions must lie on one sheet over the
 * parameters. A box that turns out to hold none is marked empty. */
bw_lanes bw_prove_manifold(bw_newton *newton, bw_propagator *propagator, bw_box *const *boxes,
                           bw_lanes lanes, bw_lanes wide);

#endif
