/* Floating-point operations on dense rows: the axpy, dot and gemv of the BLAS. Unlike there,
 * each gives the same result on every instruction set, and follows the rounding mode.
 *
 * A row is aligned to a cache line, and its length comes from bw_row_length. */
#ifndef BW_DENSE_H
#define BW_DENSE_H

#include <stddef.h>

#include "core/kernel/isa.h"

enum { BW_ROW_STEP = 8 };

/* Pads a row to whole vectors of any width. */
static inline size_t bw_row_length(size_t entries)
{
    return (entries + BW_ROW_STEP - 1) / BW_ROW_STEP * BW_ROW_STEP;
}

typedef struct {
    /* y += a x. Under upward rounding, each entry of y is an upper bound of the exact one. */
    void (*add_scaled)(double *y, double a, const double *x, size_t length);
    double (*dot)(const double *x, const double *y, size_t length);
    /* y = matrix x, for a matrix whose rows have length `stride`. */
    void (*multiply)(double *y, const double *matrix, size_t rows, size_t stride, const double *x);
} bw_dense;

BW_DECLARE_TABLES(bw_dense);

static inline const bw_dense *bw_dense_for(bw_isa isa) { return BW_TABLE_FOR(bw_dense, isa); }

#endif
