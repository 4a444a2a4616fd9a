#include "core/model/derived.h"

#include <stdlib.h>

bw_node_id bw_graph_cot(bw_graph *g, bw_node_id x)
{
    const bw_node_id cosine = bw_graph_unary(g, BW_COS, x); /* 1/tan(x) would lack pi/2 */
    return bw_graph_binary(g, BW_DIV, cosine, bw_graph_unary(g, BW_SIN, x));
}

/* erfc(-x/sqrt(2))/2. With erf, the lower tail would be lost in a sum with 1. */
bw_node_id bw_graph_normcdf(bw_graph *g, bw_node_id x)
{
    const bw_node_id half = bw_graph_number(g, 0.5),
                     scale = bw_graph_unary(g, BW_NEG, bw_graph_unary(g, BW_SQRT, half));
    return bw_graph_binary(g, BW_MUL, half,
                           bw_graph_unary(g, BW_ERFC, bw_graph_binary(g, BW_MUL, scale, x)));
}

/* floor(x + 1/2) where that is positive, and else ceil(x - 1/2). A test of x itself would look like
 * a jump at 0, and bar proofs there. */
bw_node_id bw_graph_round(bw_graph *g, bw_node_id x, int32_t places)
{
    const bw_op there = places > 0 ? BW_MUL : BW_DIV, back = places > 0 ? BW_DIV : BW_MUL;
    const bw_node_id scale = bw_graph_power(g, bw_graph_number(g, 10), abs(places)),
                     half = bw_graph_number(g, 0.5), scaled = bw_graph_binary(g, there, x, scale),
                     up = bw_graph_unary(g, BW_FLOOR, bw_graph_binary(g, BW_ADD, scaled, half)),
                     down = bw_graph_unary(g, BW_CEIL, bw_graph_binary(g, BW_SUB, scaled, half));
    return bw_graph_binary(g, back, bw_graph_chi(g, up, down, up), scale);
}

static bool is_rounded_to_places(const bw_graph *g, bw_node_id id)
{
    const bw_node *nodes = g->nodes.at,
                  *choice = &nodes[nodes[id].op == BW_DIV ? nodes[id].arg[0] : id];
    if (nodes[id].op != BW_DIV || choice->op != BW_CHI)
        return false;
    const bw_constant *scale = bw_graph_constant(g, nodes[id].arg[1]);
    return scale && scale->is_rational && bw_lo(scale->range) > 0 &&
           choice->arg[0] == choice->arg[2] && nodes[choice->arg[1]].op == BW_CEIL &&
           nodes[choice->arg[2]].op == BW_FLOOR;
}

void bw_compare_in_whole_units(bw_graph *g, bw_node_id *left, bw_node_id *right)
{
    const bool is_turned = bw_graph_constant(g, *left);
    bw_node_id *rounded = is_turned ? right : left, *bound = is_turned ? left : right;
    if (!bw_graph_constant(g, *bound) || !is_rounded_to_places(g, *rounded))
        return;
    const bw_node quotient = g->nodes.at[*rounded];
    *rounded = quotient.arg[0];
    *bound = bw_graph_binary(g, BW_MUL, *bound, quotient.arg[1]);
}

/* The clamp between 0 and y changes no value, but bounds it where x spans many periods. */
bw_node_id bw_graph_mod(bw_graph *g, bw_node_id x, bw_node_id y)
{
    const bw_node_id periods = bw_graph_unary(g, BW_FLOOR, bw_graph_binary(g, BW_DIV, x, y)),
                     rest = bw_graph_binary(g, BW_SUB, x, bw_graph_binary(g, BW_MUL, y, periods)),
                     capped = bw_graph_binary(g, BW_MIN, rest,
                                              bw_graph_binary(g, BW_MAX, y, BW_ZERO_NODE));
    return bw_graph_binary(g, BW_MAX, capped, bw_graph_binary(g, BW_MIN, y, BW_ZERO_NODE));
}

/* Laplace's expansion, which never divides. The minor of a set of k columns is that of the first k
 * rows, and is made once. */
bw_node_id bw_graph_determinant(bw_graph *g, const bw_node_id *entries, uint32_t rows)
{
    bw_node_id minors[1 << BW_MAX_DETERMINANT];
    minors[0] = BW_ONE_NODE;
    for (uint32_t set = 1; set < 1U << rows; set++) {
        const bw_node_id *row = entries + (size_t)(__builtin_popcount(set) - 1) * rows;
        minors[set] = BW_ZERO_NODE;
        bool adds = true;
        for (uint32_t column = rows; column-- > 0;) {
            if (!(set >> column & 1))
                continue;
            const bw_node_id term =
                bw_graph_binary(g, BW_MUL, row[column], minors[set ^ 1U << column]);
            minors[set] = bw_graph_binary(g, adds ? BW_ADD : BW_SUB, minors[set], term);
            adds = !adds;
        }
    }
    return minors[(1U << rows) - 1];
}
