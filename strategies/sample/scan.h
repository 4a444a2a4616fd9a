/* The inner loop of a nearest-neighbour search: the distances from one point to a block of others.
 *
 * A block holds BW_BLOCK points by coordinate: all their first coordinates, then all their second
 * ones. Blocks and results are aligned to a cache line. */
#ifndef BW_SCAN_H
#define BW_SCAN_H

#include "core/kernel/isa.h"
#include "core/problem/box.h"

enum { BW_BLOCK = 32 };

typedef struct {
    /* Stores the squared distances, and returns the points for which that is below `limit`. */
    bw_lanes (*find_near)(const double *block, size_t coordinates, const double *point,
                          double limit, double *squares);
    /* The same in single precision, at twice the speed and half the memory. */
    bw_lanes (*find_near_roughly)(const float *block, size_t coordinates, const float *point,
                                  float limit, float *squares);
} bw_block_scan;

BW_DECLARE_TABLES(bw_block_scan);

static inline const bw_block_scan *bw_block_scan_for(bw_isa isa)
{
    return BW_TABLE_FOR(bw_block_scan, isa);
}

#endif
