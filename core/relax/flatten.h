/* An expression as a sum of constant multiples of nodes that are not sums. */
#ifndef BW_FLATTEN_H
#define BW_FLATTEN_H

#include "core/model/walk.h"

typedef struct {
    bw_node_id atom;   /* BW_ONE_NODE for the constant part */
    bw_node_id factor; /* a constant */
} bw_addend;

typedef BW_ARRAY(bw_addend) bw_addends;

/* Whether the node is a sum or a constant multiple, which flattening looks through. */
bool bw_is_linear_step(const bw_graph *graph, bw_node node);

/* Replaces `sum`, with each atom once and in rising order. Products are put in one order, so that
 * 2*x*y and y*x*3 have the same atom. The sum equals the expression wherever that is defined. */
bool bw_flatten(bw_graph *graph, bw_walk *walk, bw_node_id expression, bw_addends *sum);

#endif
