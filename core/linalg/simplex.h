/* Rigorous bounds from a small dense linear program: z in a box within [-1, 1]^n, and each entry
 * of A z in an interval.
 *
 * A dual simplex in floating point only proposes multipliers y for the rows. The bound comes from
 * the identity c z = y (A z) + (c - y A) z in interval arithmetic, so it holds for any y
 * (Neumaier and Shcherbina, 2004). */
#ifndef BW_SIMPLEX_H
#define BW_SIMPLEX_H

#include "core/base/array.h"
#include "core/base/interval.h"
#include "core/linalg/pivot.h"

/* basic = table * nonbasic. A variable is a column's index, or `stride` plus a row's. */
typedef struct {
    double *table;
    uint32_t *basic, *nonbasic;
} bw_tableau;

typedef struct {
    const bw_dense *dense;
    const bw_pivoting *pivoting;
    size_t rows, columns, stride;
    /* The caller fills these in. All are finite. */
    double *matrix;      /* rows of `stride` */
    bw_interval *ranges; /* by variable */

    bw_tableau start, work;
    double *costs, *multipliers, *above, *below;
    double *values, *others; /* by nonbasic place: the bound that it is at, and its other one */
    double *basic_values;
    /* By variable: whether its lower and upper ends are known to be tight. */
    bool (*is_attained)[2];
} bw_simplex;

/* On failure the program must still be freed. */
bool bw_simplex_init(bw_simplex *lp, bw_isa isa, size_t most_rows, size_t columns);
void bw_simplex_free(bw_simplex *lp);

/* Solves the rows for as many of the first `leading` columns as it can. Every bound starts from
 * this basis, where it is already that of an interval Newton step. */
void bw_simplex_start(bw_simplex *lp, size_t leading);

/* Narrows the upper or the lower end of a column's range. Returns false if the program is proved
 * to have no solution. Needs upward rounding. */
bool bw_simplex_narrow(bw_simplex *lp, size_t column, bool is_upper);

/* The same, with as many pivots as it takes. */
bool bw_simplex_bound(bw_simplex *lp, size_t column, bool is_upper);

/* That, and it leaves the point that it ended at in `above`, by column, and the rows'
 * `multipliers`. */
bool bw_simplex_solve(bw_simplex *lp, size_t column, bool is_upper);

#endif
