/* Bounds variables by all the constraints together, as a polyhedron (core/linalg/polyhedron.h).
 *
 * Both work with the comparisons that the expander is bound to, and return false if the box holds
 * no solution. */
#ifndef BW_LINEAR_PARTS_H
#define BW_LINEAR_PARTS_H

#include "core/asymptotic/expander.h"

/* A comparison says that its linear terms add up to its target, less the range of the others. */
bool bw_bound_by_linear_terms(bw_expander *expander, bw_box *box);

/* In the same way it bounds each term that is a product of powers, whose logarithm is linear in
 * those of the variables. So r^2 h = 105 and r h <= 42 give r >= 2.5, whatever h is. */
bool bw_bound_in_logarithms(bw_expander *expander, bw_box *box);

#endif
