/* A formula as the condition of an expression, which is written with chi.
 *
 * As in a constraint, a comparison is false where a side is undefined, and so is its negation. So
 * the condition itself is defined everywhere. Failures are noted in the formulas. */
#ifndef BW_CONDITIONAL_H
#define BW_CONDITIONAL_H

#include "core/model/defined.h"

/* The formula is true just where the node is at most 0; or, if `is_inverted`, where it is not. */
typedef struct {
    bw_node_id node;
    bool is_inverted;
} bw_test;

bw_test bw_test_of(bw_definedness *scratch, bw_formula_id formula);

/* Only the branch that is chosen need be defined. */
static inline bw_node_id bw_graph_choose(bw_graph *graph, bw_test test, bw_node_id then,
                                         bw_node_id otherwise)
{
    return test.is_inverted ? bw_graph_chi(graph, test.node, otherwise, then)
                            : bw_graph_chi(graph, test.node, then, otherwise);
}

#endif
