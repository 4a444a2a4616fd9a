/* Derivatives as new nodes of the graph, by one reverse pass.
 *
 * Where a function and these nodes are defined on a box, and the function has no jump there, the
 * nodes enclose its slopes: f(x) - f(y) lies in the sum of range(df/dx_i) * (x_i - y_i). That
 * holds at the kinks of abs, min and max too, whose derivatives are written with `sign`. */
#ifndef BW_GRADIENT_H
#define BW_GRADIENT_H

#include "core/model/walk.h"

typedef struct {
    uint32_t variable;
    bw_node_id derivative;
} bw_partial;

typedef BW_ARRAY(bw_partial) bw_partials;

/* Appends an entry for each variable below the root, in the order of their nodes. */
bool bw_gradient(bw_graph *graph, bw_walk *walk, bw_node_id root, bw_partials *partials);

#endif
