/* An index of the samples: a k-d tree whose leaves are blocks for a vector scan.
 *
 * In few dimensions the tree prunes. In many it cannot, and a search is a vector scan of the
 * leaves, nearest first. That may be cut short, since there all distances are much alike.
 *
 * The blocks hold floats, so a squared distance may be off by a thousandth. Where floats would do
 * worse, it comes from the points themselves.
 *
 * One thread at a time may add points, while any number search. A search sees all that were added
 * before it began. */
#ifndef BW_KD_TREE_H
#define BW_KD_TREE_H

#include <stdalign.h>

#include "core/kernel/kernel.h"
#include "core/problem/store.h"
#include "strategies/sample/metric.h"
#include "strategies/sample/scan.h"

/* To make an empty tree, set the first three members and leave the others zero. */
typedef struct {
    const bw_kernel *kernel; /* names the instruction set to scan with */
    const bw_metric *metric;
    bw_budget *budget;
    _Atomic(struct bw_region *) root;
    const double *origin; /* of the floats: the first point */
    /* For the thread that adds. */
    alignas(BW_CACHE_LINE) size_t count;
    bw_store leaves, pairs;
} bw_kd_tree;

enum { BW_MOST_NEAR = 16, BW_USUAL_LEAVES = 96 };

/* A search for nearest neighbours. A square is a squared distance from the point that is asked. */
typedef struct {
    int wanted;
    size_t leaves; /* the most to scan */
    double ratio;  /* a point whose square passes the nearest's by this factor may be left out */
    double enough; /* the search ends at a point whose square is no larger */
} bw_query;

/* Its answer, nearest first. */
typedef struct {
    int count;
    double squares[BW_MOST_NEAR];
    const double *points[BW_MOST_NEAR];
} bw_near;

void bw_kd_tree_free(bw_kd_tree *tree);

static inline bool bw_kd_tree_is_empty(const bw_kd_tree *tree) { return !atomic_load(&tree->root); }

/* The point must outlive the k-d tree. Returns false, and changes nothing, if memory runs out. */
bool bw_kd_tree_add(bw_kd_tree *tree, const double *point);

/* A point goes into one cache line for each coordinate, and other cores hold copies of them. This
 * asks for those lines ahead of the adding, when nobody waits yet. Any thread may call it. */
void bw_kd_tree_expect(const bw_kd_tree *tree, const double *point);

/* New memory is slow to touch, and others may be waiting to add. So a thread can keep leaves ready
 * in a store of its own, which must outlive the searches, and hand them over when it adds. */
enum { BW_LEAVES_FOR_A_POINT = 2 };
size_t bw_leaf_bytes(const bw_metric *metric);
void bw_kd_tree_restock(bw_kd_tree *tree, bw_store *leaves);

void bw_kd_tree_ask(const bw_kd_tree *tree, const double *point, bw_query query, bw_near *near);

static inline void bw_kd_tree_search(const bw_kd_tree *tree, const double *point, int wanted,
                                     size_t leaves, bw_near *near)
{
    bw_kd_tree_ask(tree, point, (bw_query){wanted, leaves, INFINITY, -1}, near);
}

/* Under upward rounding, bounds the squared distance from any point of x to its nearest sample, and
 * stores the sample that gives the bound, or NULL. `centre` is room for a point. */
double bw_kd_tree_farthest(const bw_kd_tree *tree, const bw_interval *x, size_t leaves,
                           double *centre, const double **sample);

#endif
