#include "core/model/conditional.h"

#include <stdlib.h>

#include "core/model/derived.h"

/* Compound tests take the values -1 and 1, so that narrowing one to either side of 0 decides it. */
typedef struct {
    bw_definedness *scratch;
    bw_graph *graph;
    bw_node_id yes, no;
} tester;

static void fail(const tester *t, bw_failure failure)
{
    bw_formulas *formulas = t->scratch->formulas;
    formulas->failure = formulas->failure ? formulas->failure : failure;
}

/* Where both its sides are defined. */
static bw_test test_of_comparison(bw_graph *graph, bw_formula comparison, bool is_negated)
{
    const bw_relation relation = comparison.relation;
    const bool is_turned = relation == BW_AT_LEAST || relation == BW_BELOW,
               is_strict = relation == BW_BELOW || relation == BW_ABOVE;
    bw_compare_in_whole_units(graph, &comparison.arg[0], &comparison.arg[1]);
    const bw_node_id excess =
        bw_graph_binary(graph, BW_SUB, comparison.arg[is_turned], comparison.arg[!is_turned]);
    return (bw_test){relation == BW_EQUAL ? bw_graph_unary(graph, BW_ABS, excess) : excess,
                     is_strict != is_negated};
}

/* Of two tests. The second is needed only where the first passes. */
static bw_node_id both(const tester *t, bw_node_id first, bw_node_id second)
{
    return second == t->yes ? first : bw_graph_chi(t->graph, first, second, t->no);
}

typedef struct {
    bool is_negated;
    bool is_guarded; /* its sides may be undefined */
    bw_node_id then, otherwise;
} choice;

static bw_node_id choose(const tester *t, bw_formula_id id, choice c, int depth);

/* The test that a node is defined, from those of its operands. */
static bw_node_id test_of_node(const tester *t, bw_node node, const bw_node_id operands[3])
{
    if (node.op == BW_CHI)
        return both(t, operands[0],
                    operands[1] == operands[2]
                        ? operands[1]
                        : bw_graph_chi(t->graph, node.arg[0], operands[1], operands[2]));
    const bw_formula_id domain =
        bw_ops[node.op].is_partial ? bw_formula_of_domain(t->scratch, node) : BW_NO_FORMULA;
    const bw_node_id own = choose(t, domain, (choice){.then = t->yes, .otherwise = t->no}, 0);
    return both(t, operands[0], both(t, operands[1], own));
}

static bw_node_id test_of_definedness(const tester *t, bw_node_id root)
{
    if (!t->graph->nodes.at[root].is_partial)
        return t->yes;
    bw_walk *walk = &t->scratch->walk;
    bw_node_id *tests = bw_walk_from(walk, t->graph, &root, 1)
                            ? bw_allocate(walk->order.count, sizeof *tests)
                            : NULL,
               test = t->yes;
    if (!tests)
        fail(t, BW_LACKS_MEMORY);
    for (size_t i = 0; tests && i < walk->order.count; i++) {
        const bw_node node = t->graph->nodes.at[walk->order.at[i]];
        bw_node_id operands[3] = {t->yes, t->yes, t->yes};
        for (int k = 0; k < 3 && k < bw_ops[node.op].arity; k++)
            operands[k] = tests[walk->place.at[node.arg[k]]];
        test = tests[i] = node.is_partial ? test_of_node(t, node, operands) : t->yes;
    }
    t->scratch->steps += walk->order.count;
    free(tests);
    return test;
}

/* A long list is a tree that is deep on the left, so only the right is reached by recursion. */
static bw_node_id choose(const tester *t, bw_formula_id id, choice c, int depth)
{
    const bw_formulas *formulas = t->scratch->formulas;
    if (depth > 4 * BW_MAX_NESTING)
        fail(t, BW_TOO_DEEP);
    while (id && !formulas->failure) {
        const bw_formula part = formulas->list.at[id];
        if (++t->scratch->steps > BW_MAX_STEPS)
            fail(t, BW_TOO_MANY_STEPS);
        if (part.kind == BW_COMPARISON) {
            const bw_test test = test_of_comparison(t->graph, part, c.is_negated);
            const bw_node_id plain = bw_graph_choose(t->graph, test, c.then, c.otherwise),
                             guard = c.is_guarded ? test_of_definedness(t, test.node) : t->yes;
            return bw_graph_chi(t->graph, guard, plain, c.otherwise);
        }
        if (part.kind > BW_OR)
            fail(t, BW_QUANTIFIED_CONDITION);
        else if (part.kind == BW_NOT)
            c.is_negated = !c.is_negated;
        else if ((part.kind == BW_AND) != c.is_negated)
            c.then = choose(t, part.arg[1], c, depth + 1);
        else
            c.otherwise = choose(t, part.arg[1], c, depth + 1);
        id = part.arg[0];
    }
    return c.then;
}

bw_test bw_test_of(bw_definedness *scratch, bw_formula_id formula)
{
    bw_graph *graph = &scratch->model->graph;
    const bw_formula *list = scratch->formulas->list.at;
    bool is_negated = false;
    for (; formula && list[formula].kind == BW_NOT; formula = list[formula].arg[0])
        is_negated = !is_negated;
    if (formula && list[formula].kind == BW_COMPARISON) {
        const bw_test test = test_of_comparison(graph, list[formula], is_negated);
        if (!graph->nodes.at[test.node].is_partial)
            return test;
    }
    const tester t = {scratch, graph, bw_graph_number(graph, -1), BW_ONE_NODE};
    return (bw_test){choose(&t, formula, (choice){is_negated, true, t.yes, t.no}, 0), false};
}
