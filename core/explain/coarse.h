/* The expensive contractors in a search with explanations. Their reasons are sound, but coarse:
 * whole comparisons, with all the bounds of their variables. Each narrows the deducer's box, and
 * returns false on a contradiction. */
#ifndef BW_COARSE_H
#define BW_COARSE_H

#include "core/explain/deduce.h"
#include "core/newton/newton.h"
#include "core/relax/relax.h"

/* Each bound is blamed on the rows to which its proof gives a multiplier. `spare` is a box to work
 * in, here and below. */
bool bw_explained_lp(bw_deducer *deducer, bw_relaxation *relaxation, bw_propagator *propagator,
                     bw_box *spare);

/* Each bound is blamed on all the equations. */
bool bw_explained_newton(bw_deducer *deducer, bw_newton *newton, bw_propagator *propagator,
                         bw_box *spare);

/* Takes over the bounds of a box that was narrowed by any means, or its refutation if it is NULL,
 * and blames everything. */
bool bw_adopt_unexplained(bw_deducer *deducer, const bw_box *narrowed);

#endif
