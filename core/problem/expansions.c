#include "core/problem/expansions.h"

#include <stdlib.h>

static uint32_t exponent_of(const bw_node *node)
{
    return node->op == BW_ODD_POWER ? node->arg[1] : 0;
}

const bw_hessian *bw_rule_for(const bw_expansion_plan *plan, const bw_node *node)
{
    for (const bw_operator_rule *rule = plan->rules.at; rule < BW_PAST(plan->rules); rule++)
        if (rule->op == node->op && rule->exponent == exponent_of(node))
            return &rule->derivatives;
    return NULL;
}

static bool needs_rule(bw_op op)
{
    return bw_ops[op].arity && op != BW_ADD && op != BW_SUB && op != BW_NEG && op != BW_MUL &&
           op != BW_SQR && op != BW_CHI && op != BW_OPAQUE && op != BW_ONE;
}

static bool add_rule(bw_expansion_plan *plan, bw_problem *body, bw_node node)
{
    bw_graph graph;
    bw_walk walk = {0};
    bool ok = bw_graph_init(&graph) &&
              BW_PUSH(plan->rules, (bw_operator_rule){node.op, .exponent = exponent_of(&node)});
    if (ok) {
        bw_hessian *derivatives = &plan->rules.at[plan->rules.count - 1].derivatives;
        const bw_node_id first = bw_graph_variable(&graph, 0),
                         operands[] = {first, bw_graph_variable(&graph, 1)};
        for (int i = 0; i < 2 && i < bw_ops[node.op].arity; i++)
            node.arg[i] = (uint32_t)i;
        ok = bw_hessian_init(derivatives, &graph, &walk, bw_graph_rebuild(&graph, node, operands));
        bw_make_room_for(body, &derivatives->tape);
        bw_make_room_for(body, &derivatives->gradient.slopes);
    }
    bw_walk_free(&walk);
    bw_graph_free(&graph);
    return ok;
}

bool bw_expansion_plan_init(bw_expansion_plan *plan, bw_problem *body)
{
    const bw_model *model = body->model;
    const size_t count = model->comparisons.count;
    bw_node_id *roots = bw_allocate(count, sizeof *roots);
    *plan = (bw_expansion_plan){0};
    for (size_t c = 0; roots && c < count; c++)
        roots[c] = model->comparisons.at[c].expression;
    bool ok = roots && bw_walk_from(&plan->walk, &model->graph, roots, count);
    for (size_t i = 0; ok && i < plan->walk.order.count; i++) {
        const bw_node *node = &model->graph.nodes.at[plan->walk.order.at[i]];
        ok = !needs_rule(node->op) || bw_rule_for(plan, node) || add_rule(plan, body, *node);
    }
    free(roots);
    return ok;
}

void bw_expansion_plan_free(bw_expansion_plan *plan)
{
    for (size_t i = 0; i < plan->rules.count; i++)
        bw_hessian_free(&plan->rules.at[i].derivatives);
    free(plan->rules.at);
    bw_walk_free(&plan->walk);
}
