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
        for (size_t k = 0; k < BW_ROW_STEP; k += LANES)
            *(vec *)(y + i + k) += factor * *(const vec *)(x + i + k);
}

static double dot(const double *x, const double *y, size_t length)
{
    union {
        vec vectors[BW_ROW_STEP / LANES];
        double at[BW_ROW_STEP];
    } sums = {.at = {0}};
    for (size_t i = 0; i < length; i += BW_ROW_STEP)
#pragma GCC unroll 4
        for (size_t k = 0; k < BW_ROW_STEP / LANES; k++)
            sums.vectors[k] += ((const vec *)(x + i))[k] * ((const vec *)(y + i))[k];
    const double *s = sums.at;
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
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

#endif
