/* The inner loops of the dual simplex method (core/linalg/simplex.h): the ratio test and the pivot.
 *
 * They only propose multipliers, so no enclosure rests on them. Each gives the same result on every
 * instruction set. Rows are as in core/linalg/dense.h. */
#ifndef BW_PIVOT_H
#define BW_PIVOT_H

#include "core/linalg/dense.h"

/* For a row of a tableau whose basic variable is past its range by `excess`. The arrays
 * are rows. */
typedef struct {
    const double *row, *costs;
    double *values, *others; /* the bound that each column is at, and its other one */
    double *keys;            /* room to work in */
    size_t length;
    double excess, tolerance;
    double least_gain; /* a column that takes less of the excess away is passed over */
} bw_ratio_test;

typedef struct {
    /* The long-step ratio test: flips the cheapest columns to their other bounds while the excess
     * lasts. Returns the column that ends it, or `length` if none does. */
    size_t (*long_step)(const bw_ratio_test *test);
    /* The pivot: solves one row for a column, and substitutes that in the others. `to` may be
     * `from`. */
    void (*exchange)(double *to, const double *from, size_t rows, size_t stride, size_t row,
                     size_t column);
} bw_pivoting;

BW_DECLARE_TABLES(bw_pivoting);

static inline const bw_pivoting *bw_pivoting_for(bw_isa isa)
{
    return BW_TABLE_FOR(bw_pivoting, isa);
}

#endif
