#include "core/model/walk.h"

#include <stdlib.h>

/* Stale places need no clearing: a place counts only if `order` points back at its node. */
static bool reach(bw_walk *walk, bw_node_id id)
{
    uint32_t place = walk->place.at[id];
    if (place < walk->order.count && walk->order.at[place] == id)
        return true;
    walk->place.at[id] = (uint32_t)walk->order.count;
    return BW_PUSH(walk->order, id);
}

static int compare_ids(const void *a, const void *b)
{
    bw_node_id x = *(const bw_node_id *)a, y = *(const bw_node_id *)b;
    return (x > y) - (x < y);
}

bool bw_walk_from(bw_walk *walk, const bw_graph *graph, const bw_node_id *roots, size_t count)
{
    while (walk->place.count < graph->nodes.count)
        if (!BW_PUSH(walk->place, 0))
            return false;
    walk->order.count = 0;
    for (size_t i = 0; i < count; i++)
        if (!reach(walk, roots[i]))
            return false;
    for (size_t next = 0; next < walk->order.count; next++) {
        const bw_node *node = &graph->nodes.at[walk->order.at[next]];
        for (int i = 0; i < bw_ops[node->op].arity; i++)
            if (!reach(walk, node->arg[i]))
                return false;
    }
    if (count)
        qsort(walk->order.at, walk->order.count, sizeof *walk->order.at, compare_ids);
    for (size_t i = 0; i < walk->order.count; i++)
        walk->place.at[walk->order.at[i]] = (uint32_t)i;
    return true;
}

void bw_walk_free(bw_walk *walk)
{
    free(walk->order.at);
    free(walk->place.at);
    *walk = (bw_walk){0};
}
