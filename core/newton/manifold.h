/* Proofs that a box holds a solution, where there are fewer equations than variables. The spare
 * variables are pinned at their centres, and a Newton step proves a root in the others. */
#ifndef BW_MANIFOLD_H
#define BW_MANIFOLD_H

#include "core/newton/newton.h"

/* Returns the lanes whose boxes hold a solution. Those in `wide` must also meet the inequalities
 * throughout, and their solutions must be the graph of a function of the spare variables. A box
 * that turns out to hold no solution is marked empty. */
bw_lanes bw_prove_manifold(bw_newton *newton, bw_propagator *propagator, bw_box *const *boxes,
                           bw_lanes lanes, bw_lanes wide);

#endif
