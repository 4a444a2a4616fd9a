/* The nodes of a k-d tree. Nothing that a search may have seen is changed or freed: a leaf only
 * gains points, and a full one is replaced by two new ones. */
#ifndef BW_KD_NODES_H
#define BW_KD_NODES_H

#include "strategies/sample/kd_tree.h"

typedef struct {
    const double *points[BW_BLOCK];
    alignas(BW_CACHE_LINE) float block[]; /* from the origin: by coordinate, then by point */
} bw_leaf;

typedef struct bw_region {
    _Atomic(bw_leaf *) leaf; /* NULL once it is cut in two */
    _Atomic uint32_t count;  /* in the leaf */
    uint32_t axis;
    double cut;
    struct bw_region *halves; /* the lower, then the upper */
} bw_region;

static inline float bw_to_float(double x) { return (float)bw_max(bw_min(x, FLT_MAX), -FLT_MAX); }

#endif
