/* Small dense symmetric systems, in floating point. What they give is only a guess. */
#ifndef BW_CHOLESKY_H
#define BW_CHOLESKY_H

#include <stddef.h>

/* Factors a positive semidefinite matrix of n rows as L D L', in place. It reads and writes the
 * lower triangle. A pivot that vanishes is raised, so dependent rows do no harm. */
void bw_cholesky_factor(double *matrix, size_t n);
/* Replaces the right side by the solution. */
void bw_cholesky_solve(const double *factors, size_t n, double *x);

#endif
