/* Functions that are written with the graph's operators, and so need no rules of their own. */
#ifndef BW_DERIVED_H
#define BW_DERIVED_H

#include "core/model/graph.h"

bw_node_id bw_graph_cot(bw_graph *graph, bw_node_id x);
/* The standard normal distribution function. */
bw_node_id bw_graph_normcdf(bw_graph *graph, bw_node_id x);
/* To this many decimal places. A half goes away from zero. */
bw_node_id bw_graph_round(bw_graph *graph, bw_node_id x, int32_t places);
/* Of the sides of a comparison. If one is rounded to decimal places and the other is a constant,
 * scales both so that the first is an integer. Intervals can then see that the two are equal. */
void bw_compare_in_whole_units(bw_graph *graph, bw_node_id *left, bw_node_id *right);
/* x - y floor(x/y), which has the sign of y. */
bw_node_id bw_graph_mod(bw_graph *graph, bw_node_id x, bw_node_id y);

/* Of a matrix of at most BW_MAX_DETERMINANT rows, which lie one after another. */
bw_node_id bw_graph_determinant(bw_graph *graph, const bw_node_id *entries, uint32_t rows);

#endif
