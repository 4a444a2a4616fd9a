#include "core/relax/waves.h"

#include <stdlib.h>

enum { MOST_TERMS = 4 };

static bool is_wave(const bw_graph *graph, bw_node_id id)
{
    return graph->nodes.at[id].op == BW_SIN || graph->nodes.at[id].op == BW_COS;
}

/* Only rational factors are sure to give the same nodes each time. */
static bool flatten_short(bw_graph *graph, bw_walk *walk, bw_node_id id, bw_addends *sum)
{
    bool ok = bw_flatten(graph, walk, id, sum) && sum->count && sum->count <= MOST_TERMS;
    for (size_t i = 0; ok && i < sum->count; i++)
        ok = bw_graph_constant(graph, sum->at[i].factor)->is_rational;
    return ok;
}

static bw_node_id sorted_wave(bw_graph *graph, bw_walk *walk, bw_node_id id)
{
    const bw_node wave = graph->nodes.at[id];
    bw_addends sum = {0};
    if (flatten_short(graph, walk, wave.arg[0], &sum)) {
        const bool is_negated = bw_graph_constant(graph, sum.at[0].factor)->range.hi < 0;
        bw_node_id angle = BW_ZERO_NODE;
        for (const bw_addend *term = sum.at; term < BW_PAST(sum); term++)
            angle = bw_graph_add_product(graph, angle,
                                         is_negated ? bw_graph_unary(graph, BW_NEG, term->factor)
                                                    : term->factor,
                                         term->atom);
        id = bw_graph_unary(graph, (bw_op)wave.op, angle);
        id = is_negated && wave.op == BW_SIN ? bw_graph_unary(graph, BW_NEG, id) : id;
    }
    free(sum.at);
    return id;
}

/* BW_NO_NODE if `waves` is no such sum, or is one wave in its form. */
static bw_node_id multiplied_out(bw_graph *graph, bw_walk *walk, bw_node_id amplitude,
                                 bw_node_id waves)
{
    bw_addends sum = {0};
    bool is_new = bw_flatten(graph, walk, waves, &sum) && sum.count && sum.count <= MOST_TERMS;
    for (size_t i = 0; is_new && i < sum.count; i++)
        is_new = is_wave(graph, sum.at[i].atom);
    bw_node_id total = BW_ZERO_NODE;
    for (size_t i = 0; is_new && i < sum.count; i++) {
        const bw_node_id wave = sorted_wave(graph, walk, sum.at[i].atom);
        is_new = wave != waves;
        total = bw_graph_add_product(graph, total, sum.at[i].factor,
                                     bw_graph_binary(graph, BW_MUL, amplitude, wave));
    }
    free(sum.at);
    return is_new ? total : BW_NO_NODE;
}

bw_node_id bw_share_waves(bw_graph *graph, bw_walk *walk, bw_node_id id)
{
    const bw_node node = graph->nodes.at[id];
    for (int k = 0; node.op == BW_MUL && k < 2; k++) {
        const bw_node_id product = multiplied_out(graph, walk, node.arg[k], node.arg[!k]);
        if (product != BW_NO_NODE)
            return product;
    }
    return is_wave(graph, id) ? sorted_wave(graph, walk, id) : id;
}
