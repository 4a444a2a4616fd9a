/* This file is compiled once for each instruction set. */
#include "strategies/sample/scan.h"

#include "core/kernel/lanes.h"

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

const bw_block_scan FOR_THIS_ISA(bw_block_scan) = {find_near, find_near_roughly};
