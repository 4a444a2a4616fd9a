/* The eps-boxes found so far, in a k-d tree that threads search and extend without locks. Points
 * arrive far apart first, which keeps the tree balanced by itself. */
#ifndef BW_NEAREST_H
#define BW_NEAREST_H

#include "core/problem/store.h"

typedef struct bw_eps_box {
    _Atomic(struct bw_eps_box *) sides[2];
    uint32_t axis;
    double middle; /* on that axis: smaller middles go to side 0 */
    bw_interval x[];
} bw_eps_box;

typedef struct {
    size_t variables;
    double leeway; /* a squared distance may come out this many times too large */
    _Atomic(bw_eps_box *) root;
} bw_nearest;

/* The square of the greatest distance between a point of a and a point of b, which is the
 * distance of Chenouard, Goldsztejn and Jermann (2009). */
static inline double bw_squared_distance(size_t variables, const bw_interval *a,
                                         const bw_interval *b)
{
    double sum = 0;
    for (size_t v = 0; v < variables; v++) {
        double reach = bw_max(a[v].hi + b[v].neg_lo, b[v].hi + a[v].neg_lo);
        sum += reach * reach;
    }
    return sum;
}

static inline size_t bw_eps_box_bytes(size_t variables)
{
    return sizeof(bw_eps_box) + variables * sizeof(bw_interval);
}

/* `memory` has bw_eps_box_bytes, and must last as long as the tree. */
void bw_nearest_insert(bw_nearest *nearest, void *memory, const bw_interval *x);

/* The least squared distance from x to an eps-box, or `bound` if none is nearer than that. */
double bw_nearest_distance(bw_nearest *nearest, const bw_interval *x, double bound);

/* The few eps-boxes that can be nearest to any part of a box. A dive keeps them, and so leaves the
 * tree alone. */
enum { BW_MAX_NEIGHBOURS = 48 };

typedef struct {
    const bw_eps_box *at[BW_MAX_NEIGHBOURS];
    int count;
} bw_neighbours;

/* The eps-boxes within the squared distance `key` of some part of x: all that can be nearest, if it
 * bounds the distance from x to its nearest eps-box. False if there are too many, or too many
 * nodes of the tree lie in reach. */
bool bw_neighbours_find(bw_neighbours *neighbours, bw_nearest *nearest, const bw_interval *x,
                        double key);
/* The same for a part x of the box that they were found for. */
void bw_neighbours_narrow(bw_neighbours *neighbours, size_t variables, const bw_interval *x,
                          double key);
double bw_neighbours_distance(const bw_neighbours *neighbours, size_t variables,
                              const bw_interval *x, double bound);

#endif
