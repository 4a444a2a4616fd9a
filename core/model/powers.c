#include "core/model/powers.h"

#include <stdlib.h>

static bool is_whole_constant(const bw_graph *graph, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(graph, id);
    return constant->is_rational && !mpz_cmp_ui(mpq_denref(constant->rational), 1);
}

bw_node_id bw_graph_raise(bw_graph *graph, bw_node_id x, bw_node_id y, bw_failure *failure)
{
    const bw_constant *constant = bw_graph_constant(graph, y);
    if (!constant)
        return bw_graph_binary(graph, BW_POW, x, y);
    const bw_interval range = constant->range;
    const bool is_whole = is_whole_constant(graph, y);
    if (is_whole && bw_magnitude(range) <= BW_MAX_INTEGER)
        return bw_graph_power(graph, x, (int32_t)range.hi);
    if (bw_is_point(range) && range.hi == 0.5)
        return bw_graph_unary(graph, BW_SQRT, x);
    /* Whether a negative base is allowed hangs on this, so a guess could lose solutions. */
    const bool is_one_irrational =
        !constant->is_rational && bw_width(range) <= 1e-9 * bw_max(1, bw_magnitude(range));
    if (is_whole || (is_one_irrational && bw_magnitude(range) > BW_LARGEST_INTEGER))
        *failure = BW_EXPONENT_TOO_LARGE;
    else if (is_one_irrational && floor(range.hi) >= bw_lo(range))
        *failure = BW_EXPONENT_UNCLEAR;
    return bw_graph_binary(graph, BW_POW, x, y);
}

static bool is_whole_variable(const bw_model *model, uint32_t index)
{
    if (index >= model->variables.count)
        return false;
    const bw_variable *variable = &model->variables.at[index];
    bool is_whole = variable->value_count > 0;
    for (uint32_t i = 0; i < variable->value_count; i++)
        is_whole &= is_whole_constant(&model->graph, model->values.at[variable->first_value + i]);
    return is_whole || variable->is_integer;
}

bool *bw_find_whole_nodes(const bw_model *model)
{
    const bw_graph *graph = &model->graph;
    bool *is_whole = bw_allocate(graph->nodes.count, sizeof *is_whole);
    for (bw_node_id id = 0; is_whole && id < graph->nodes.count; id++) {
        const bw_node *node = &graph->nodes.at[id];
        switch (node->op) {
        case BW_CONSTANT: is_whole[id] = is_whole_constant(graph, id); break;
        case BW_VARIABLE: is_whole[id] = is_whole_variable(model, node->arg[0]); break;
        case BW_FLOOR:
        case BW_CEIL:
        case BW_SIGN: is_whole[id] = true; break;
        default:
            is_whole[id] = bw_ops[node->op].keeps_integers;
            for (int k = node->op == BW_CHI; k < 3 && k < bw_ops[node->op].arity; k++)
                is_whole[id] &= is_whole[node->arg[k]];
        }
    }
    return is_whole;
}

/* On a base that is surely positive, the plain operator is right, and contracts better. */
static bool needs_extending(const bw_model *model, const bool *is_whole, bw_node node)
{
    if (node.op != BW_POW || !is_whole[node.arg[1]])
        return false;
    const bw_node *base = &model->graph.nodes.at[node.arg[0]];
    const bw_constant *constant = bw_graph_constant(&model->graph, node.arg[0]);
    if (constant)
        return !(bw_lo(constant->range) > 0);
    return !(base->op == BW_VARIABLE && base->arg[0] < model->variables.count &&
             bw_lo(model->variables.at[base->arg[0]].domain) > 0);
}

bool bw_has_whole_powers(const bw_model *model, bool *has_any)
{
    const bw_graph *graph = &model->graph;
    bool has_power = *has_any = false;
    for (size_t id = 0; id < graph->nodes.count; id++)
        has_power |= graph->nodes.at[id].op == BW_POW;
    bool *is_whole = has_power ? bw_find_whole_nodes(model) : NULL;
    for (size_t id = 0; is_whole && id < graph->nodes.count; id++)
        *has_any |= needs_extending(model, is_whole, graph->nodes.at[id]);
    bool ok = is_whole || !has_power;
    free(is_whole);
    for (size_t i = 0; ok && !*has_any && i < model->quantifiers.count; i++)
        ok = bw_has_whole_powers(model->quantifiers.at[i].body, has_any);
    return ok;
}

/* x^n is 1 where n = 0, and else |x|^n, negated where x < 0 and n is odd. The parity
 * n - 2 floor(n/2 + 1/4) has its jumps between the integers, so proofs are not disturbed. */
static bw_node_id extended_power(bw_graph *g, bw_node_id x, bw_node_id n)
{
    const bw_node_id two = bw_graph_number(g, 2),
                     half = bw_graph_binary(g, BW_ADD, bw_graph_binary(g, BW_DIV, n, two),
                                            bw_graph_number(g, 0.25)),
                     parity = bw_graph_binary(
                         g, BW_SUB, n,
                         bw_graph_binary(g, BW_MUL, two, bw_graph_unary(g, BW_FLOOR, half))),
                     size = bw_graph_binary(g, BW_POW, bw_graph_unary(g, BW_ABS, x), n),
                     odd = bw_graph_binary(g, BW_MUL, bw_graph_unary(g, BW_SIGN, x), size),
                     middle = bw_graph_number(g, 0.5);
    return bw_graph_chi(g, bw_graph_binary(g, BW_SUB, bw_graph_unary(g, BW_ABS, n), middle),
                        bw_graph_power(g, x, 0),
                        bw_graph_chi(g, bw_graph_binary(g, BW_SUB, parity, middle), size, odd));
}

bool bw_extend_whole_powers(bw_model *model)
{
    bw_graph *graph = &model->graph;
    const size_t count = graph->nodes.count;
    bool *is_whole = bw_find_whole_nodes(model);
    bw_node_id *images = bw_allocate(count, sizeof *images);
    bool ok = is_whole && images;
    for (bw_node_id id = 0; ok && id < count; id++) {
        const bw_node node = graph->nodes.at[id];
        images[id] = needs_extending(model, is_whole, node)
                         ? extended_power(graph, images[node.arg[0]], images[node.arg[1]])
                     : bw_ops[node.op].arity ? bw_graph_rebuild(graph, node, images)
                                             : id;
    }
    for (size_t c = 0; ok && c < model->comparisons.count; c++)
        model->comparisons.at[c].expression = images[model->comparisons.at[c].expression];
    if (ok && model->sense)
        model->objective = images[model->objective];
    for (size_t i = 0; ok && i < model->watched.count; i++)
        model->watched.at[i] = images[model->watched.at[i]];
    free(is_whole);
    free(images);
    for (size_t i = 0; ok && i < model->quantifiers.count; i++)
        ok = bw_extend_whole_powers(model->quantifiers.at[i].body);
    return ok && !graph->failed;
}
