#include "core/model/transfer.h"

#include <stdlib.h>

void bw_transfer_free(bw_transfer *t)
{
    bw_walk_free(&t->walk);
    free(t->roots.at);
    free(t->images.at);
}

bool bw_transfer_walk(bw_transfer *t, const bw_conjunct *conjuncts, size_t count)
{
    t->roots.count = 0;
    for (size_t i = 0; i < count; i++)
        for (uint32_t c = conjuncts[i].first; c < conjuncts[i].past; c++)
            if (!BW_PUSH(t->roots, t->from->comparisons.at[c].expression) ||
                !BW_PUSH(t->roots, t->from->comparisons.at[c].bound))
                return false;
    return bw_walk_from(&t->walk, t->graph, t->roots.at, t->roots.count);
}

static bw_node_id image_at(const bw_transfer *t, size_t position)
{
    if (t->substitutes && t->substitutes[position] != BW_NO_NODE)
        return t->substitutes[position];
    const bw_node_id id = t->walk.order.at[position];
    bw_graph *graph = &t->to->graph;
    bw_node node = t->graph->nodes.at[id];
    if (node.op == BW_CONSTANT)
        return bw_graph_copy_constant(graph, bw_graph_constant(t->graph, id));
    if (node.op == BW_VARIABLE)
        return bw_graph_variable(graph, t->places[node.arg[0]]);
    for (int i = 0; i < 3 && i < bw_ops[node.op].arity; i++)
        node.arg[i] = t->walk.place.at[node.arg[i]];
    return bw_graph_rebuild(graph, node, t->images.at);
}

bool bw_transfer_nodes(bw_transfer *t)
{
    t->images.count = 0;
    if (!t->places)
        return true;
    if (!BW_RESERVE(t->images, t->walk.order.count))
        return false;
    for (; t->images.count < t->walk.order.count; t->images.count++)
        t->images.at[t->images.count] = image_at(t, t->images.count);
    return !t->to->graph.failed;
}

static bool append_comparison(bw_transfer *t, uint32_t c)
{
    const bw_quantifier *quantifier = bw_quantifier_of(t->from, c);
    if (quantifier)
        return t->replace ? t->replace(t, quantifier)
                          : bw_model_copy_quantifier(t->to, quantifier, t->places);
    bw_comparison comparison = t->from->comparisons.at[c];
    if (t->places) {
        comparison.expression = t->images.at[t->walk.place.at[comparison.expression]];
        comparison.bound = t->images.at[t->walk.place.at[comparison.bound]];
    }
    if (!bw_graph_constant(&t->to->graph, comparison.bound)) /* it has a substitute */
        return bw_model_add_comparison(t->to, comparison.expression, comparison.relation,
                                       comparison.bound);
    return bw_model_append_comparison(t->to, comparison);
}

static bool append_choice(bw_transfer *t, uint32_t choice)
{
    if (!bw_model_open_branch(t->to))
        return false;
    BW_EACH_BRANCH (a, t->from, choice) {
        const bw_branch *alternative = &t->from->branches.at[a];
        if (!bw_model_open_branch(t->to) ||
            !bw_transfer_range(t, a, alternative->first, alternative->past))
            return false;
        bw_model_close_branch(t->to);
    }
    bw_model_close_branch(t->to);
    return true;
}

bool bw_transfer_range(bw_transfer *t, uint32_t alternative, uint32_t first, uint32_t past)
{
    while (first < past) {
        const bw_conjunct next = bw_conjunct_at(t->from, alternative, first);
        if (!(next.choice ? append_choice(t, next.choice) : append_comparison(t, first)))
            return false;
        first = next.past;
    }
    return true;
}

bool bw_transfer_variable(const bw_transfer *t, size_t v)
{
    bw_model *to = t->to;
    const bw_model *from = t->from;
    bw_variable variable = from->variables.at[v];
    if (!bw_model_add_variable(to, variable.name, variable.domain))
        return false;
    bw_variable *copy = &to->variables.at[to->variables.count - 1];
    const size_t first_value = variable.first_value;
    variable.name = copy->name;
    variable.first_value = (uint32_t)to->values.count;
    *copy = variable;
    for (size_t i = first_value; i < first_value + variable.value_count; i++) {
        const bw_constant *member = bw_graph_constant(t->graph, from->values.at[i]);
        if (!BW_PUSH(to->values, bw_graph_copy_constant(&to->graph, member)))
            return false;
    }
    return !to->graph.failed;
}
