/* Better tapes for sums that hold a polynomial in one variable.
 *
 * Propagation treats each occurrence of a variable by itself, so it learns little from
 * x^3 - 6*x^2 + 11*x, whose terms nearly cancel. With u = x - 2 the second term is gone, and
 * Horner's rule gives 6 + u*(u^2 - 1). For a quadratic this completes the square, which is exact.
 */
#ifndef BW_CENTRING_H
#define BW_CENTRING_H

#include "core/problem/problem.h"

/* Gives such conditions a tape with the same variables and the same value at each point. Call under
 * rounding to nearest. Returns false if memory runs out. */
bool bw_centre_polynomials(bw_problem *problem);

#endif
