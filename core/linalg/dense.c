/* This file is compiled once for each instruction set. */
#include "core/linalg/dense.h"

#include "core/kernel/lanes.h"

static void add_scaled(double *restrict y, double a, const double *restrict x, size_t length)
{
    const vec factor = v_set(a);
    for (size_t i = 0; i < length; i += BW_ROW_STEP)
#pragma GCC unroll 4
        for (size_t k = 0; k < BW_ROW_STEP; k += LANES)
            *(vec *)(y + i + k) += factor * *(const vec *)(x + i + k);
}

/* Eight partial sums, folded in halves whatever the width of a vector is. */
INLINE double sum_of_products(const double *x, const double *y, size_t length)
{
    enum { VECTORS = BW_ROW_STEP / LANES };
    vec sums[VECTORS] = {0};
    for (size_t i = 0; i < length; i += BW_ROW_STEP) {
#pragma GCC unroll 4
        for (int k = 0; k < VECTORS; k++)
            sums[k] += ((const vec *)(x + i))[k] * ((const vec *)(y + i))[k];
    }
#pragma GCC unroll 2
    for (int half = VECTORS / 2; half; half /= 2) {
#pragma GCC unroll 2
        for (int k = 0; k < half; k++)
            sums[k] += sums[k + half];
    }
    return v_sum(sums[0]);
}

static double dot(const double *x, const double *y, size_t length)
{
    return sum_of_products(x, y, length);
}

static void multiply(double *y, const double *matrix, size_t rows, size_t stride, const double *x)
{
    for (size_t i = 0; i < rows; i++)
        y[i] = sum_of_products(matrix + i * stride, x, stride);
}

const bw_dense FOR_THIS_ISA(bw_dense) = {add_scaled, dot, multiply};
