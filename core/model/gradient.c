#include "core/model/gradient.h"

#include <stdlib.h>

static bw_node_id add(bw_graph *g, bw_node_id x, bw_node_id y)
{
    return bw_graph_binary(g, BW_ADD, x, y);
}
static bw_node_id sub(bw_graph *g, bw_node_id x, bw_node_id y)
{
    return bw_graph_binary(g, BW_SUB, x, y);
}
static bw_node_id mul(bw_graph *g, bw_node_id x, bw_node_id y)
{
    return bw_graph_binary(g, BW_MUL, x, y);
}
static bw_node_id over(bw_graph *g, bw_node_id x, bw_node_id y)
{
    return bw_graph_binary(g, BW_DIV, x, y);
}
static bw_node_id neg(bw_graph *g, bw_node_id x) { return bw_graph_unary(g, BW_NEG, x); }
static bw_node_id sqr(bw_graph *g, bw_node_id x) { return bw_graph_unary(g, BW_SQR, x); }

static bw_node_id over_root(bw_graph *g, bw_node_id x)
{
    return over(g, BW_ONE_NODE, bw_graph_unary(g, BW_SQRT, x));
}

/* 2/sqrt(pi) exp(-x^2) */
static bw_node_id slope_of_erf(bw_graph *g, bw_node_id x)
{
    const bw_node_id pi = bw_graph_unary(g, BW_ACOS, bw_graph_number(g, -1)),
                     half = over_root(g, pi), peak = add(g, half, half);
    return mul(g, peak, bw_graph_unary(g, BW_EXP, neg(g, sqr(g, x))));
}

/* 1 where x > y, 0 where x < y. */
static bw_node_id step(bw_graph *g, bw_node_id x, bw_node_id y)
{
    bw_node_id twice = add(g, BW_ONE_NODE, bw_graph_unary(g, BW_SIGN, sub(g, x, y)));
    return mul(g, bw_graph_number(g, 0.5), twice);
}

/* The derivative of the node z by its first operand. Nested calls here each build along one
 * operand only, so that node numbers do not depend on the compiler's order of evaluation. */
static bw_node_id by_first(bw_graph *g, bw_node_id z)
{
    const bw_node node = g->nodes.at[z];
    const bw_node_id x = node.arg[0], y = node.arg[1], one = BW_ONE_NODE;
    bw_node_id t;
    switch (node.op) {
    case BW_ADD:
    case BW_SUB: return one;
    case BW_NEG: return neg(g, one);
    case BW_MUL: return y;
    case BW_DIV: return over(g, one, y);
    case BW_SQR: return mul(g, bw_graph_number(g, 2), x);
    case BW_ODD_POWER:
        t = bw_graph_power(g, x, (int32_t)node.arg[1] - 1);
        return mul(g, bw_graph_number(g, node.arg[1]), t);
    case BW_POW: return mul(g, y, bw_graph_binary(g, BW_POW, x, sub(g, y, one)));
    case BW_SQRT: return over(g, bw_graph_number(g, 0.5), z);
    case BW_CBRT: t = over(g, one, bw_graph_number(g, 3)); return over(g, t, sqr(g, z));
    case BW_ABS: return bw_graph_unary(g, BW_SIGN, x);
    case BW_MIN: return step(g, y, x);
    case BW_MAX: return step(g, x, y);
    case BW_OPAQUE:
    case BW_EXP: return z;
    case BW_LN: return over(g, one, x);
    case BW_LOG2:
    case BW_LOG10:
        t = bw_graph_unary(g, BW_LN, bw_graph_number(g, node.op == BW_LOG2 ? 2 : 10));
        return over(g, over(g, one, t), x);
    case BW_X_LN_X: return add(g, one, bw_graph_unary(g, BW_LN, x));
    case BW_ERF: return slope_of_erf(g, x);
    case BW_ERFC: return neg(g, slope_of_erf(g, x));
    case BW_SIN: return bw_graph_unary(g, BW_COS, x);
    case BW_COS: return neg(g, bw_graph_unary(g, BW_SIN, x));
    case BW_TAN: return add(g, one, sqr(g, z));
    case BW_ASIN: return over_root(g, sub(g, one, sqr(g, x)));
    case BW_ACOS: return neg(g, over_root(g, sub(g, one, sqr(g, x))));
    case BW_ATAN: return over(g, one, add(g, one, sqr(g, x)));
    case BW_SINH: return bw_graph_unary(g, BW_COSH, x);
    case BW_COSH: return bw_graph_unary(g, BW_SINH, x);
    case BW_TANH: return sub(g, one, sqr(g, z));
    case BW_ASINH: return over_root(g, add(g, one, sqr(g, x)));
    case BW_ACOSH: return over_root(g, sub(g, sqr(g, x), one));
    case BW_ATANH: return over(g, one, sub(g, one, sqr(g, x)));
    case BW_ATAN2: t = sqr(g, x); return over(g, y, add(g, t, sqr(g, y)));
    case BW_ONE:
    case BW_SIGN:
    case BW_FLOOR:
    case BW_CEIL: /* constant between jumps */
    case BW_CONSTANT:
    case BW_VARIABLE:
    case BW_CHI:
    case BW_SHIFT:
    case BW_REFLECT:
    case BW_SCALE:
    case BW_OP_COUNT:
        break; /* never asked; with no default, the compiler names a forgotten operator */
    }
    return BW_ZERO_NODE;
}

static bw_node_id by_second(bw_graph *g, bw_node_id z)
{
    const bw_node node = g->nodes.at[z];
    const bw_node_id x = node.arg[0], y = node.arg[1];
    switch (node.op) {
    case BW_ADD: return BW_ONE_NODE;
    case BW_SUB: return neg(g, BW_ONE_NODE);
    case BW_MUL: return x;
    case BW_DIV: return neg(g, over(g, z, y));
    case BW_POW: return mul(g, z, bw_graph_unary(g, BW_LN, x));
    case BW_MIN: return step(g, x, y);
    case BW_MAX: return step(g, y, x);
    default: { /* atan2 */
        bw_node_id square = sqr(g, x);
        return neg(g, over(g, x, add(g, square, sqr(g, y))));
    }
    }
}

/* adjoint * factor. The factor goes inside the guard of a chi, since it need not be defined
 * where its branch is not taken. */
static bw_node_id chain(bw_graph *g, bw_node_id adjoint, bw_node_id factor, int depth)
{
    enum { MAX_GUARDS = 16 };
    if (adjoint == BW_ZERO_NODE || factor == BW_ZERO_NODE)
        return BW_ZERO_NODE;
    const bw_node outer = g->nodes.at[adjoint], inner = g->nodes.at[factor];
    if (outer.op == BW_CHI && depth < MAX_GUARDS &&
        (outer.arg[1] == BW_ZERO_NODE || outer.arg[2] == BW_ZERO_NODE)) {
        bw_node_id a = chain(g, outer.arg[1], factor, depth + 1);
        return bw_graph_chi(g, outer.arg[0], a, chain(g, outer.arg[2], factor, depth + 1));
    }
    /* k * (c * x) is one multiplication. */
    if (outer.op == BW_CONSTANT && inner.op == BW_MUL)
        for (int i = 0; i < 2; i++)
            if (bw_graph_constant(g, inner.arg[i]))
                return mul(g, mul(g, adjoint, inner.arg[i]), inner.arg[1 - i]);
    return mul(g, adjoint, factor);
}

static bw_node_id contribution(bw_graph *g, bw_node_id id, int operand, bw_node_id adjoint)
{
    const bw_node node = g->nodes.at[id];
    if (node.op != BW_CHI)
        return chain(g, adjoint, operand ? by_second(g, id) : by_first(g, id), 0);
    if (operand == 0)
        return BW_ZERO_NODE;
    return operand == 1 ? bw_graph_chi(g, node.arg[0], adjoint, BW_ZERO_NODE)
                        : bw_graph_chi(g, node.arg[0], BW_ZERO_NODE, adjoint);
}

bool bw_gradient(bw_graph *graph, bw_walk *walk, bw_node_id root, bw_partials *partials)
{
    if (!bw_walk_from(walk, graph, &root, 1))
        return false;
    size_t count = walk->order.count;
    bw_node_id *adjoints = bw_allocate(count, sizeof *adjoints); /* all BW_ZERO_NODE */
    if (!adjoints)
        return false;
    adjoints[count - 1] = BW_ONE_NODE;
    for (size_t i = count; i-- > 0;) {
        const bw_node node = graph->nodes.at[walk->order.at[i]];
        for (int k = 0; k < bw_ops[node.op].arity && adjoints[i] != BW_ZERO_NODE; k++) {
            if (bw_graph_constant(graph, node.arg[k]))
                continue;
            bw_node_id *sum = &adjoints[walk->place.at[node.arg[k]]];
            *sum = add(graph, *sum, contribution(graph, walk->order.at[i], k, adjoints[i]));
        }
    }
    bool ok = !graph->failed;
    for (size_t i = 0; ok && i < count; i++) {
        const bw_node *node = &graph->nodes.at[walk->order.at[i]];
        if (node->op == BW_VARIABLE)
            ok = BW_PUSH(*partials, (bw_partial){node->arg[0], adjoints[i]});
    }
    free(adjoints);
    return ok;
}
