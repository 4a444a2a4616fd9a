/* Bounds on all the roots of a model's polynomial equations, also where curves of near-solutions
 * run off to infinity, so that no dominant term decides.
 *
 * Take polynomials that are 0 at every root, and suppose that only finitely many monomials are
 * multiples of none of their leading ones. Call those standard. Subtracting multiples of the
 * polynomials turns any monomial into a combination of standard ones, with the same value at each
 * root. So for a variable x, there is a matrix M with M v = x v, where v holds the values of the
 * standard monomials at a root. One of them is 1, so v is not 0, x is an eigenvalue of M, and
 * |x|^k <= |M^k| for every k. None of this needs the Gröbner basis to be complete. */
#ifndef BW_ROOT_BOUNDS_H
#define BW_ROOT_BOUNDS_H

#include "core/algebra/polynomial.h"
#include "core/model/model.h"

/* Narrows `x`, which is by variable, if it can within the effort. Returns false if the model has no
 * solution there. Needs upward rounding. */
bool bw_bound_roots(const bw_model *model, bw_effort effort, bw_interval *x);

#endif
