/* What x^y means. A negative base is allowed just where the exponent is a whole number by its form.
 */
#ifndef BW_POWERS_H
#define BW_POWERS_H

#include "core/model/model.h"

/* Makes x^y, with the operator that suits y. Sets `failure` if y is a constant that none suits. */
bw_node_id bw_graph_raise(bw_graph *graph, bw_node_id x, bw_node_id y, bw_failure *failure);

/* By node: whether its form shows it to be an integer. The caller frees it; NULL if memory runs
 * out. */
bool *bw_find_whole_nodes(const bw_model *model);

/* Finds the powers whose exponent varies, but is whole. They stand in the graph as BW_POW, which
 * takes no negative base. This is for a finished model, since `integer(n)` may come after a power
 * of n. */
bool bw_has_whole_powers(const bw_model *model, bool *has_any);
/* Rewrites them in terms of |x|^y, so that they do. Both return false if memory runs out; after
 * this one the model must then be destroyed. */
bool bw_extend_whole_powers(bw_model *model);

#endif
