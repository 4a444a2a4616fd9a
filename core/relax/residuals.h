/* A second-order bound for an objective that is a sum of squares, c + |r(x)|^2, in a few variables.
 *
 * For any vector a, |a r(x)| <= |a| |r(x)|, and the mean-value form encloses a r(x) with an error
 * that shrinks with the square of the box's width. Two choices of a come from the linearised
 * problem. Its least residual over the box bounds the objective from below. A row of its
 * pseudo-inverse bounds one variable, among the points that are no worse than the best so far. */
#ifndef BW_RESIDUALS_H
#define BW_RESIDUALS_H

#include "core/problem/problem.h"

enum { BW_MOST_FITTED = 16 };

/* One thread's means. */
typedef struct {
    const bw_problem *problem;
    size_t rows, columns; /* residuals, which are none if the objective is no such sum; variables */
    uint32_t variables[BW_MOST_FITTED];
    bw_interval constant;
    bw_tape tape; /* for each residual: its slopes, and then itself */
    bw_scratch scratch;
    bw_interval *outputs; /* over the box, and then at its centre */
    bw_box **boxes;

    /* If `has_fit`, of the last box: the Gauss-Newton point, and
     * the variable that errs most in the mean-value form. */
    bool has_fit;
    double point[BW_MOST_FITTED];
    uint32_t worst;
} bw_residuals;

/* For an epigraph form. Returns false if memory runs out, and must be freed in any case. Call under
 * rounding to nearest. */
bool bw_residuals_init(bw_residuals *residuals, const bw_problem *problem);
void bw_residuals_free(bw_residuals *residuals);

/* Returns false if the box holds no solution. Needs upward rounding. */
bool bw_bound_by_residuals(bw_residuals *residuals, bw_box *box);

#endif
