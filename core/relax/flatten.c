#include "core/relax/flatten.h"

#include <stdlib.h>

enum { MAX_FACTORS = 64 };

/* Moves the constants of a product into `factor`, and sorts the rest. */
static bw_addend tidy_product(bw_graph *graph, bw_addend product)
{
    bw_node_id waiting[MAX_FACTORS] = {product.atom}, factors[MAX_FACTORS];
    int open = 1, count = 0;
    while (open) {
        const bw_node_id id = waiting[--open];
        const bw_node node = graph->nodes.at[id];
        if (node.op == BW_CONSTANT) {
            product.factor = bw_graph_binary(graph, BW_MUL, product.factor, id);
        } else if (node.op == BW_NEG) {
            product.factor = bw_graph_unary(graph, BW_NEG, product.factor);
            waiting[open++] = node.arg[0];
        } else if (node.op == BW_MUL && count + open + 2 <= MAX_FACTORS) {
            waiting[open++] = node.arg[0];
            waiting[open++] = node.arg[1];
        } else {
            int place = count++;
            for (; place > 0 && factors[place - 1] > id; place--)
                factors[place] = factors[place - 1];
            factors[place] = id;
        }
    }
    product.atom = BW_ONE_NODE;
    for (int i = 0; i < count; i++)
        product.atom = bw_graph_binary(graph, BW_MUL, product.atom, factors[i]);
    return product;
}

bool bw_is_linear_step(const bw_graph *graph, bw_node node)
{
    if (node.op != BW_MUL && node.op != BW_DIV)
        return node.op == BW_ADD || node.op == BW_SUB || node.op == BW_NEG;
    const bw_constant *last = bw_graph_constant(graph, node.arg[1]);
    return node.op == BW_MUL ? last || bw_graph_constant(graph, node.arg[0])
                             : last && !bw_has_zero(last->range);
}

/* Hands a node's weight on to its operands, if the node is linear in them. */
static bool pass_down(bw_graph *graph, const bw_walk *walk, bw_node_id *weights, size_t place)
{
    const bw_node node = graph->nodes.at[walk->order.at[place]];
    if (!bw_is_linear_step(graph, node))
        return false;
    bw_node_id shares[2] = {weights[place], BW_ZERO_NODE};
    if (node.op == BW_DIV) {
        shares[0] = bw_graph_binary(graph, BW_DIV, weights[place], node.arg[1]);
    } else if (node.op == BW_MUL) {
        const int factor = bw_graph_constant(graph, node.arg[1]) != NULL; /* its place */
        shares[!factor] = bw_graph_binary(graph, BW_MUL, weights[place], node.arg[factor]);
        shares[factor] = BW_ZERO_NODE;
    } else if (node.op == BW_ADD) {
        shares[1] = weights[place];
    } else {
        shares[node.op == BW_SUB] = bw_graph_unary(graph, BW_NEG, weights[place]);
    }
    for (int i = 0; i < 2; i++)
        if (shares[i] != BW_ZERO_NODE) {
            bw_node_id *weight = &weights[walk->place.at[node.arg[i]]];
            *weight = bw_graph_binary(graph, BW_ADD, *weight, shares[i]);
        }
    return true;
}

static int compare_addends(const void *a, const void *b)
{
    const bw_addend *x = a, *y = b;
    return x->atom != y->atom ? (x->atom > y->atom) - (x->atom < y->atom)
                              : (x->factor > y->factor) - (x->factor < y->factor);
}

static void collect_like_atoms(bw_graph *graph, bw_addends *sum)
{
    if (sum->count)
        qsort(sum->at, sum->count, sizeof *sum->at, compare_addends);
    size_t kept = 0;
    for (size_t i = 0; i < sum->count; i++)
        if (kept && sum->at[kept - 1].atom == sum->at[i].atom)
            sum->at[kept - 1].factor =
                bw_graph_binary(graph, BW_ADD, sum->at[kept - 1].factor, sum->at[i].factor);
        else
            sum->at[kept++] = sum->at[i];
    sum->count = kept;
}

bool bw_flatten(bw_graph *graph, bw_walk *walk, bw_node_id expression, bw_addends *sum)
{
    sum->count = 0;
    bw_node_id *weights = bw_walk_from(walk, graph, &expression, 1)
                              ? bw_allocate(walk->order.count, sizeof *weights)
                              : NULL;
    if (!weights)
        return false;
    weights[walk->order.count - 1] = BW_ONE_NODE;
    bool ok = true;
    for (size_t i = walk->order.count; ok && i-- > 0;)
        if (weights[i] != BW_ZERO_NODE && !pass_down(graph, walk, weights, i))
            ok = BW_PUSH(*sum, tidy_product(graph, (bw_addend){walk->order.at[i], weights[i]}));
    free(weights);
    collect_like_atoms(graph, sum);
    for (size_t i = 0; i < sum->count; i++)
        ok &= bw_graph_constant(graph, sum->at[i].factor) != NULL;
    return ok && !graph->failed;
}
