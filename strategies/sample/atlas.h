/* One thread's index of the samples: a k-d tree whose leaves are blocks that the kernel scans.
 *
 * In few dimensions the tree prunes. In many it cannot, and a search is a vector scan of the
 * leaves, nearest first. That may be cut short, since there all distances are much alike. */
#ifndef BW_ATLAS_H
#define BW_ATLAS_H

#include "core/store.h"
#include "strategies/sample/metric.h"

typedef struct {
    const bw_kernel *kernel;
    const bw_metric *metric;
    bw_budget *budget;
    BW_ARRAY(struct bw_region) regions;
    size_t count;
} bw_atlas;

enum { BW_MOST_NEAR = 16, BW_USUAL_LEAVES = 96 };

/* Nearest first. */
typedef struct {
    int wanted, count;
    size_t leaves; /* that may still be scanned */
    double squares[BW_MOST_NEAR];
    const double *points[BW_MOST_NEAR];
} bw_near;

void bw_atlas_free(bw_atlas *atlas);

/* The point must outlive the atlas. Returns false, and changes nothing, if memory runs out. */
bool bw_atlas_add(bw_atlas *atlas, const double *point);

void bw_atlas_search(const bw_atlas *atlas, const double *point, int wanted, size_t leaves,
                     bw_near *near);

/* Under upward rounding, bounds the squared distance from any point of x to its nearest sample, and
 * stores the sample that gives the bound, or NULL. `centre` is room for a point. */
double bw_atlas_farthest(const bw_atlas *atlas, const bw_interval *x, double *centre,
                         const double **sample);

#endif
