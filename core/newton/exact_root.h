/* Proofs of simple roots that the usual one (core/newton/prove.h) misses: on the edge of a domain
 * or of an inequality, or where there are more equations than variables.
 *
 * As many equations as there are variables are picked, and Newton's method isolates their one root.
 * The rest of the model then has a tie there, which intervals cannot decide. It is decided exactly
 * if the root is a simple rational, or if its coordinates on the edge make some equations vanish.
 */
#ifndef BW_EXACT_ROOT_H
#define BW_EXACT_ROOT_H

#include "core/newton/newton.h"

/* As bw_prove_root, for a `newton` from bw_newton_init_picking. */
bw_stage bw_prove_exact_root(bw_newton *newton, bw_propagator *propagator, bw_box *box);

#endif
