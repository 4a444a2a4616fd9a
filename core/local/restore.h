/* Feasibility restoration by the method of Levenberg and Marquardt: damped steps
 * (core/local/damped.h), each kept only if it brings the point nearer to the constraints.
 *
 * A step is more expensive than a Gauss-Newton step on a few equations, and far cheaper on many
 * sparse ones. It also gets there from much further away. */
#ifndef BW_RESTORE_H
#define BW_RESTORE_H

#include "core/local/local.h"

/* As bw_locals_converge. Every search is left linearised within its room, with its rows weighed
 * and its `misses` set; or those are infinite, if its point is undefined. */
bw_lanes bw_locals_restore(bw_local *const *locals, bw_propagator *propagator, bw_lanes lanes,
                           int most_steps, double tolerance);

/* As bw_local_project. If the constraints leave no room for the search's depth, or for the middles
 * of thin ranges, it does without. */
bool bw_local_restore(bw_local *local, bw_propagator *propagator);

/* As bw_local_step, from a solution: a step along the constraints. It may leave the room. One that
 * `is_exact` keeps to them more closely, at more cost, as a descent along many bounds needs. */
double bw_local_tangent_step(bw_local *local, double stride, bool is_exact);

#endif
