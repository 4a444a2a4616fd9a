/* Proofs that a box holds a solution. */
#ifndef BW_PROVE_H
#define BW_PROVE_H

#include "core/model/exact.h"
#include "core/newton/newton.h"

/* For a square system. Finds a slightly larger box in which the equations have exactly one root,
 * and encloses that root in `root`, which need not meet the box. */
bool bw_isolate_root(bw_newton *newton, bw_propagator *propagator, const bw_box *box, bw_box *root);

/* For a square system: the new stage of a box. A certified one becomes its root's enclosure, which
 * a neighbour may report too (strategies/roots.h). BW_STAGE_FRESH means that nothing was proved. */
bw_stage bw_prove_root(bw_newton *newton, bw_propagator *propagator, bw_box *box);

/* For a box that holds a root of the picked equations: whether that root is a solution of the whole
 * model. `is_sole` tells whether every solution in the box is such a root. Rewrites its live bits.
 */
bw_truth bw_judge_root(const bw_newton *newton, bw_propagator *propagator, bw_box *root,
                       bool *is_sole);

/* For fewer equations than variables: the lanes whose boxes hold a solution. Those in `wide` must
 * also meet the inequalities throughout, and their solutions must lie on one sheet over the
 * parameters. A box that turns out to hold none is marked empty. */
bw_lanes bw_prove_manifold(bw_newton *newton, bw_propagator *propagator, bw_box *const *boxes,
                           bw_lanes lanes, bw_lanes wide);

#endif
