/* Proofs that a box holds exactly one root of a square system, by Newton's method with
 * epsilon-inflation, and that this root satisfies the rest of the model. */
#ifndef BW_PROVE_H
#define BW_PROVE_H

#include "core/model/exact.h"
#include "core/newton/newton.h"

/* For a square system. Finds a slightly larger box in which the equations have exactly one root,
 * and encloses that root in `root`, which need not meet the box. */
bool bw_isolate_root(bw_newton *newton, bw_propagator *propagator, const bw_box *box, bw_box *root);

/* For a square system: the new stage of a box. A certified one becomes its root's enclosure, which
 * a neighbour may report too (strategies/reduce/roots.c). BW_STAGE_FRESH means that nothing was
 * proved. */
bw_stage bw_prove_root(bw_newton *newton, bw_propagator *propagator, bw_box *box);

/* For a box that holds a root of the picked equations: whether that root is a solution of the whole
 * model. `is_sole` tells whether every solution in the box is such a root. Rewrites its
 * live bits. */
bw_truth bw_judge_root(const bw_newton *newton, bw_propagator *propagator, bw_box *root,
                       bool *is_sole);

/* For a problem with no choices: the verdict on all the equations together, or on all the live
 * inequalities. */
bw_verdict bw_judge_all(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes,
                        bool of_equations);

/* Widens x at each end by a share of its width, and by a `relative` share of its magnitude. */
static inline bw_interval bw_inflated(bw_interval x, double share, double relative)
{
    const double margin = share * bw_width(x) + relative * bw_magnitude(x) + 1e-200;
    return bw_add(x, (bw_interval){margin, margin});
}

#endif
