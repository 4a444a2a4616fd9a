/* Constant folding for the graph. */
#ifndef BW_FOLD_H
#define BW_FOLD_H

#include "core/model/graph.h"

/* The constant that `node` equals, or BW_NO_NODE if an operand varies or the value may be
 * undefined. Such a node stays in the graph, where the kernel tracks what is defined. */
bw_node_id bw_fold(bw_graph *graph, const bw_node *node);

/* The narrowest interval of doubles around the value. */
bw_interval bw_enclose_rational(mpq_srcptr value);

/* For what need not be rigorous, such as a cost. */
double bw_nearest_double(mpq_srcptr value);

#endif
