/* What it takes to expand the expressions of a body node by node (core/quantifier/affine.h): the
 * list of its nodes, and for each operator that it uses, a tape of that operator's derivatives. */
#ifndef BW_EXPANSIONS_H
#define BW_EXPANSIONS_H

#include "core/problem/problem.h"

typedef struct {
    bw_op op;
    uint32_t exponent;
    bw_hessian derivatives; /* by the first two variables of a box, which are its operands */
} bw_operator_rule;

typedef struct {
    bw_walk walk; /* from all the comparisons */
    BW_ARRAY(bw_operator_rule) rules;
} bw_expansion_plan;

/* Makes room in the problem for its tapes. Call under rounding to nearest. On failure it must still
 * be freed. */
bool bw_expansion_plan_init(bw_expansion_plan *plan, bw_problem *body);
void bw_expansion_plan_free(bw_expansion_plan *plan);

/* NULL for a leaf, a sum, a product, a square, a chi or an opaque node. */
const bw_hessian *bw_rule_for(const bw_expansion_plan *plan, const bw_node *node);

#endif
