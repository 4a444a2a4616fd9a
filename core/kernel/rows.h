/* Floating-point operations on the rows of dense matrices, whose lengths are multiples of
 * BW_ROW_STEP. Each gives the same result on every instruction set. */
#ifndef BW_ROWS_H
#define BW_ROWS_H

#include "core/kernel/kernel.h"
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

static bw_lanes find_near(const double *block, size_t coordinates, const double *point,
                          double limit, double *squares)
{
    enum { VECTORS = BW_BLOCK / LANES };
    vec sums[VECTORS];
#pragma GCC unroll 16
    for (int k = 0; k < VECTORS; k++)
        sums[k] = v_zero();
    for (size_t i = 0; i < coordinates; i++) {
        const vec *row = (const vec *)(block + i * BW_BLOCK), at = v_set(point[i]);
#pragma GCC unroll 16
        for (int k = 0; k < VECTORS; k++)
            sums[k] += (row[k] - at) * (row[k] - at);
    }
    bw_lanes near = 0;
#pragma GCC unroll 16
    for (int k = 0; k < VECTORS; k++) {
        ((vec *)squares)[k] = sums[k];
        near |= m_lanes(v_lt(sums[k], v_set(limit)), k);
    }
    return near;
}

static bw_lanes find_near_roughly(const float *block, size_t coordinates, const float *point,
                                  float limit, float *squares)
{
    typedef float floats __attribute__((vector_size(sizeof(vec)), may_alias));
    typedef uint32_t flags __attribute__((vector_size(sizeof(vec))));
    enum { WIDTH = 2 * LANES, VECTORS = BW_BLOCK / WIDTH };
    floats sums[VECTORS] = {0};
    for (size_t i = 0; i < coordinates; i++) {
        const floats *row = (const floats *)(block + i * BW_BLOCK);
#pragma GCC unroll 8
        for (int k = 0; k < VECTORS; k++)
            sums[k] += (row[k] - point[i]) * (row[k] - point[i]);
    }
    flags bits = {0}, found = {0};
#pragma GCC unroll 16
    for (int i = 0; i < WIDTH; i++)
        bits[i] = 1U << i;
#pragma GCC unroll 8
    for (int k = 0; k < VECTORS; k++) {
        ((floats *)squares)[k] = sums[k];
        found |= (flags)(sums[k] < limit) & bits << k * WIDTH;
    }
    uint32_t near = 0;
    for (int i = 0; i < WIDTH; i++)
        near |= found[i];
    return near;
}

#endif
