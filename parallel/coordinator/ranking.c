#include "parallel/coordinator/ranking.h"

#include <stdlib.h>

bool bw_ranking_grow(bw_ranking *ranking, bw_budget *budget, size_t extra)
{
    size_t capacity = (ranking->count + extra) / 2 * 3 + 32,
           growth = (capacity - ranking->capacity) * sizeof *ranking->at;
    if (!bw_budget_charge(budget, growth))
        return false;
    bw_ranked *grown = realloc(ranking->at, capacity * sizeof *grown);
    if (grown)
        *ranking = (bw_ranking){grown, ranking->count, capacity};
    else
        bw_budget_release(budget, NULL, growth);
    return grown != NULL;
}

void bw_ranking_free(bw_ranking *ranking, bw_budget *budget)
{
    if (ranking->at)
        bw_budget_release(budget, ranking->at, ranking->capacity * sizeof *ranking->at);
    *ranking = (bw_ranking){0};
}

static void rise(bw_ranking *heap, const bw_shape *shape, size_t hole, bw_ranked entry)
{
    for (; hole > 0 && bw_ranks_before(shape, entry, heap->at[(hole - 1) / 2]);
         hole = (hole - 1) / 2)
        heap->at[hole] = heap->at[(hole - 1) / 2];
    heap->at[hole] = entry;
}

void bw_heap_push(bw_ranking *heap, const bw_shape *shape, bw_ranked entry)
{
    rise(heap, shape, heap->count++, entry);
}

/* The last entry nearly always belongs near the bottom, so the hole sinks all the way first. */
bw_ranked bw_heap_pop(bw_ranking *heap, const bw_shape *shape)
{
    const bw_ranked first = heap->at[0], last = heap->at[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        child +=
            child + 1 < heap->count && bw_ranks_before(shape, heap->at[child + 1], heap->at[child]);
        heap->at[hole] = heap->at[child];
        hole = child;
    }
    rise(heap, shape, hole, last);
    return first;
}
