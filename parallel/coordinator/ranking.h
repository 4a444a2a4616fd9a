/* Boxes with keys, of which the largest goes first: as a stack, or as a heap. */
#ifndef BW_RANKING_H
#define BW_RANKING_H

#include "core/problem/store.h"

typedef struct {
    double key; /* the goal's rank, or a bound on the squared distance to the nearest eps-box */
    bw_box *box;
} bw_ranked;

typedef struct {
    bw_ranked *at;
    size_t count, capacity;
} bw_ranking;

/* The larger key first. Ties go by the bounds, so that the order depends on the boxes alone. */
static inline bool bw_ranks_before(const bw_shape *shape, bw_ranked a, bw_ranked b)
{
    if (a.key != b.key)
        return a.key > b.key;
    for (size_t v = 0; v < shape->variables; v++)
        if (a.box->x[v].neg_lo != b.box->x[v].neg_lo)
            return a.box->x[v].neg_lo > b.box->x[v].neg_lo;
    return false;
}

bool bw_ranking_grow(bw_ranking *ranking, bw_budget *budget, size_t extra);

/* Makes room for so many more entries. Returns false if memory runs out. */
static inline bool bw_ranking_reserve(bw_ranking *ranking, bw_budget *budget, size_t extra)
{
    return ranking->count + extra <= ranking->capacity || bw_ranking_grow(ranking, budget, extra);
}

void bw_ranking_free(bw_ranking *ranking, bw_budget *budget);

/* Room must have been reserved. at[0] is the first in rank. */
void bw_heap_push(bw_ranking *heap, const bw_shape *shape, bw_ranked entry);
bw_ranked bw_heap_pop(bw_ranking *heap, const bw_shape *shape);

#endif
