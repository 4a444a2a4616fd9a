/* The part of a graph below some roots, found without recursion: sums can be very deep.
 * One walk serves many calls, each of which costs only what it visits. */
#ifndef BW_WALK_H
#define BW_WALK_H

#include "core/model/graph.h"

typedef struct {
    BW_ARRAY(bw_node_id) order; /* the nodes reached, operands first */
    BW_ARRAY(uint32_t) place;   /* by node: its position in `order`, if it was reached */
} bw_walk;

bool bw_walk_from(bw_walk *walk, const bw_graph *graph, const bw_node_id *roots, size_t count);
void bw_walk_free(bw_walk *walk);

#endif
