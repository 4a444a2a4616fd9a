/* Narrows a slice by one linear combination of its equations.
 *
 * Near the edge of a projection, each equation alone can be met, and only a combination of them
 * shows that they cannot be met together. Over the slice, the linear parts sweep a thin set, and
 * the weights are its normal, by least squares. The combination is then narrowed by its mean-value
 * form. Needs upward rounding. */
#ifndef BW_COMBINE_H
#define BW_COMBINE_H

#include "core/problem/problem.h"

enum { BW_MOST_COMBINED = 64 };

typedef struct {
    const bw_problem *body;
    /* The outputs of the equations' two tapes: the slopes over the slice, on which they must be
     * continuous, and the values at the centre. */
    const bw_interval *slopes, *values;
    const bw_box *centre;
    double *numbers;       /* room for bw_numbers_to_combine */
    bw_interval *combined; /* by variable: receives the slopes of the combination */
} bw_combination;

static inline size_t bw_numbers_to_combine(const bw_problem *body)
{
    const size_t rows = body->derivatives.equations.rows;
    return rows <= BW_MOST_COMBINED ? rows * (rows + 1) + body->shape.variables : 0;
}

typedef enum { BW_COMBINED, BW_COMBINATION_REFUTES, BW_NOT_COMBINED } bw_combining;

bw_combining bw_combine_equations(const bw_combination *combination, bw_box *slice);

#endif
