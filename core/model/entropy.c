#include "core/model/entropy.h"

#include <stdlib.h>

/* How far below a product its factors are sought. */
enum { DEPTH = 4 };

typedef struct {
    bw_model *model;
    bw_graph *graph;
    BW_ARRAY(bool) is_real; /* by node: a real variable is below it */
    bool has_fused;
} fuser;

/* These hand on BW_NO_NODE, which says that a rule does not apply. */
static bw_node_id unary(fuser *f, bw_op op, bw_node_id x)
{
    return x == BW_NO_NODE ? x : bw_graph_unary(f->graph, op, x);
}

static bw_node_id binary(fuser *f, bw_op op, bw_node_id x, bw_node_id y)
{
    return x == BW_NO_NODE || y == BW_NO_NODE ? BW_NO_NODE : bw_graph_binary(f->graph, op, x, y);
}

static bw_node node_of(const fuser *f, bw_node_id id) { return f->graph->nodes.at[id]; }
static bw_node_id number(fuser *f, double x) { return bw_graph_number(f->graph, x); }
static bool is_logarithm(bw_op op) { return op == BW_LN || op == BW_LOG2 || op == BW_LOG10; }

static bool is_positive_constant(const fuser *f, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(f->graph, id);
    return constant && bw_lo(constant->range) > 0;
}

static bool is_real(fuser *f, bw_node_id id)
{
    while (!f->graph->failed && f->is_real.count <= id) {
        const bw_node node = node_of(f, (bw_node_id)f->is_real.count);
        bool is = node.op == BW_VARIABLE && node.arg[0] < f->model->variables.count &&
                  !bw_is_discrete(&f->model->variables.at[node.arg[0]]);
        for (int i = 0; i < 3 && i < bw_ops[node.op].arity; i++)
            is |= f->is_real.at[node.arg[i]]; /* NOLINT(clang-analyzer-core.NullDereference) */
        f->graph->failed |= !BW_PUSH(f->is_real, is);
    }
    return !f->graph->failed && f->is_real.at[id];
}

/* Far from 0 the plain product is as good, and quicker. In integers it is exact, as 4 log2(4) is.
 */
static bool may_approach_zero(fuser *f, bw_node_id id)
{
    const bw_node node = node_of(f, id);
    return is_real(f, id) &&
           (node.op != BW_VARIABLE || bw_lo(f->model->variables.at[node.arg[0]].domain) < 0.01);
}

/* The constant p > 0 for which `power` is base^p wherever the base is positive. Sets `is_even` if
 * it is positive for a negative base too. */
static bw_node_id exponent_of(fuser *f, bw_node_id power, bw_node_id base, bool *is_even, int depth)
{
    const bw_node node = node_of(f, power);
    if (power == base || !depth)
        return power == base ? BW_ONE_NODE : BW_NO_NODE;
    bw_node_id own = BW_NO_NODE;
    if (node.op == BW_SQR || node.op == BW_ODD_POWER || node.op == BW_ABS)
        own = number(f, node.op == BW_SQR ? 2 : node.op == BW_ABS ? 1 : node.arg[1]);
    else if (node.op == BW_CBRT)
        own = binary(f, BW_DIV, BW_ONE_NODE, number(f, 3));
    if (own != BW_NO_NODE) {
        *is_even |= node.op == BW_SQR || node.op == BW_ABS;
        return binary(f, BW_MUL, own, exponent_of(f, node.arg[0], base, is_even, depth - 1));
    }
    /* These two refuse a negative base, so they do not mix with even powers. */
    if (*is_even || node.arg[0] != base)
        return BW_NO_NODE;
    if (node.op == BW_SQRT)
        return number(f, 0.5);
    return node.op == BW_POW && is_positive_constant(f, node.arg[1]) ? node.arg[1] : BW_NO_NODE;
}

/* g/u, where u is g times or over other factors. It is defined wherever u is, and is not 0. */
static bw_node_id ratio_of(fuser *f, bw_node_id g, bw_node_id u, int depth)
{
    const bw_node node = node_of(f, u), other = node_of(f, g);
    if (g == u)
        return BW_ONE_NODE;
    if (node.op == BW_SUB && other.op == BW_SUB && node.arg[0] == other.arg[1] &&
        node.arg[1] == other.arg[0])
        return number(f, -1);
    if (!depth || (node.op != BW_NEG && node.op != BW_MUL && node.op != BW_DIV))
        return BW_NO_NODE;
    const bw_node_id first = ratio_of(f, g, node.arg[0], depth - 1);
    if (node.op == BW_NEG)
        return unary(f, BW_NEG, first);
    if (node.op == BW_DIV || first != BW_NO_NODE)
        return binary(f, node.op == BW_DIV ? BW_MUL : BW_DIV, first, node.arg[1]);
    return binary(f, BW_DIV, ratio_of(f, g, node.arg[1], depth - 1), node.arg[0]);
}

/* g ln u, where one of the two is a power of the other. */
static bw_node_id fuse_powers(fuser *f, bw_node_id g, bw_node_id u)
{
    bool is_even = false;
    bw_node_id p = exponent_of(f, g, u, &is_even, DEPTH);
    if (p != BW_NO_NODE && may_approach_zero(f, u)) {
        /* u^p ln u = g ln g / p. An even power is made undefined for u < 0, as the logarithm is. */
        const bw_node_id guard = is_even ? unary(f, BW_ONE, unary(f, BW_SQRT, u)) : BW_ONE_NODE;
        return binary(f, BW_MUL, binary(f, BW_DIV, unary(f, BW_X_LN_X, g), p), guard);
    }
    is_even = false;
    p = exponent_of(f, u, g, &is_even, DEPTH);
    if (p == BW_NO_NODE || !is_even)
        return p == BW_NO_NODE ? p : binary(f, BW_MUL, p, unary(f, BW_X_LN_X, g));
    const bw_node_id on_size = unary(f, BW_X_LN_X, unary(f, BW_ABS, g));
    return binary(f, BW_MUL, p, binary(f, BW_MUL, unary(f, BW_SIGN, g), on_size));
}

/* g ln u */
static bw_node_id fuse(fuser *f, bw_node_id g, bw_node_id u)
{
    const bw_node node = node_of(f, u);
    bw_node_id ratio = ratio_of(f, g, u, DEPTH);
    if (ratio != BW_NO_NODE)
        return binary(f, BW_MUL, ratio, unary(f, BW_X_LN_X, u));
    /* ln(a/b) = -ln(b/a), and both need a and b to have one sign. */
    ratio = node.op == BW_DIV ? ratio_of(f, g, node.arg[1], DEPTH) : BW_NO_NODE;
    if (ratio != BW_NO_NODE) {
        const bw_node_id inverse = binary(f, BW_DIV, node.arg[1], node.arg[0]),
                         factor = unary(f, BW_NEG, binary(f, BW_MUL, ratio, node.arg[0]));
        return binary(f, BW_MUL, factor, unary(f, BW_X_LN_X, inverse));
    }
    /* The logarithm of a positive constant splits off. */
    for (int i = 0; i < 2 && (node.op == BW_MUL || node.op == BW_DIV); i++) {
        bw_node_id terms[2];
        terms[!i] =
            is_positive_constant(f, node.arg[i]) ? fuse_powers(f, g, node.arg[!i]) : BW_NO_NODE;
        if (terms[!i] == BW_NO_NODE)
            continue;
        terms[i] = binary(f, BW_MUL, g, unary(f, BW_LN, node.arg[i]));
        return binary(f, node.op == BW_MUL ? BW_ADD : BW_SUB, terms[0], terms[1]);
    }
    return fuse_powers(f, g, u);
}

/* g times an expression that has a logarithm among its terms or factors. */
static bw_node_id multiply_into(fuser *f, bw_node_id g, bw_node_id expression, int depth)
{
    const bw_node node = node_of(f, expression);
    if (is_logarithm(node.op)) {
        const bw_node_id natural = fuse(f, g, node.arg[0]);
        if (node.op == BW_LN || natural == BW_NO_NODE)
            return natural;
        return binary(f, BW_DIV, natural, unary(f, BW_LN, number(f, node.op == BW_LOG2 ? 2 : 10)));
    }
    const bool is_sum = node.op == BW_ADD || node.op == BW_SUB;
    if (!depth || !node.is_partial ||
        !(is_sum || node.op == BW_NEG || node.op == BW_MUL || node.op == BW_DIV))
        return BW_NO_NODE;
    bw_node_id x = multiply_into(f, g, node.arg[0], depth - 1);
    if (node.op == BW_NEG)
        return unary(f, BW_NEG, x);
    if (node.op == BW_DIV || (node.op == BW_MUL && x != BW_NO_NODE))
        return binary(f, node.op, x, node.arg[1]);
    bw_node_id y = multiply_into(f, g, node.arg[1], depth - 1);
    if (node.op == BW_MUL || (x == BW_NO_NODE && y == BW_NO_NODE))
        return binary(f, node.op, node.arg[0], y);
    x = x == BW_NO_NODE ? binary(f, BW_MUL, g, node.arg[0]) : x;
    y = y == BW_NO_NODE ? binary(f, BW_MUL, g, node.arg[1]) : y;
    return binary(f, node.op, x, y);
}

/* a b, where a factor of a goes with a logarithm in b. */
static bw_node_id fuse_product(fuser *f, bw_node_id a, bw_node_id b, int depth)
{
    if (!node_of(f, b).is_partial || !may_approach_zero(f, a))
        return BW_NO_NODE;
    const bw_node node = node_of(f, a);
    const bw_node_id whole = multiply_into(f, a, b, DEPTH);
    if (whole != BW_NO_NODE || !depth ||
        (node.op != BW_NEG && node.op != BW_MUL && node.op != BW_DIV))
        return whole;
    const bw_node_id first = fuse_product(f, node.arg[0], b, depth - 1);
    if (node.op == BW_NEG)
        return unary(f, BW_NEG, first);
    if (node.op == BW_DIV || first != BW_NO_NODE)
        return binary(f, node.op, first, node.arg[1]);
    return binary(f, BW_MUL, node.arg[0], fuse_product(f, node.arg[1], b, depth - 1));
}

/* x^(k x) = exp(k x ln x). The power too is undefined at x = 0, where its exponent is 0. */
static bw_node_id fuse_power(fuser *f, bw_node_id x, bw_node_id y)
{
    const bw_node_id ratio = may_approach_zero(f, x) ? ratio_of(f, x, y, DEPTH) : BW_NO_NODE;
    const bw_constant *inverse = ratio == BW_NO_NODE ? NULL : bw_graph_constant(f->graph, ratio);
    if (!inverse || bw_has_zero(inverse->range))
        return BW_NO_NODE;
    return unary(f, BW_EXP, binary(f, BW_DIV, unary(f, BW_X_LN_X, x), ratio));
}

/* Notes the bounds of variables at which a factor of u is 0. */
static void mark_open_bounds(fuser *f, bw_node_id u, int depth)
{
    const bw_node node = node_of(f, u);
    const bw_constant *edge = node.op == BW_SUB ? bw_graph_constant(f->graph, node.arg[0]) : NULL;
    const bw_node leaf = edge ? node_of(f, node.arg[1]) : node;
    if (leaf.op == BW_VARIABLE && leaf.arg[0] < f->model->variables.count) {
        bw_variable *v = &f->model->variables.at[leaf.arg[0]];
        v->is_open_at[edge != NULL] |=
            edge ? v->domain.hi == edge->range.hi : bw_lo(v->domain) == 0;
    }
    const int factors = node.op == BW_MUL
                            ? 2
                            : node.op == BW_DIV || node.op == BW_POW || node.op == BW_SQRT ||
                                  node.op == BW_SQR || node.op == BW_ODD_POWER;
    for (int i = 0; depth && i < factors; i++)
        mark_open_bounds(f, node.arg[i], depth - 1);
}

static bw_node_id rewrite(fuser *f, bw_node_id id)
{
    const bw_node node = node_of(f, id);
    bw_node_id fused = node.op == BW_POW ? fuse_power(f, node.arg[0], node.arg[1]) : BW_NO_NODE;
    for (int i = 0; i < 2 && node.op == BW_MUL && fused == BW_NO_NODE; i++)
        fused = fuse_product(f, node.arg[i], node.arg[!i], DEPTH);
    f->has_fused |= fused != BW_NO_NODE;
    return fused == BW_NO_NODE ? id : fused;
}

static bool may_have_terms(const bw_graph *graph)
{
    for (const bw_node *node = graph->nodes.at; node < BW_PAST(graph->nodes); node++)
        if (is_logarithm(node->op) ||
            (node->op == BW_POW && !bw_graph_constant(graph, node->arg[1])))
            return true;
    return false;
}

bool bw_fuse_entropy_terms(const bw_model *model, bw_model **fused)
{
    /* Beyond this, the copy would add too much to the time before the first node. */
    enum { MOST_NODES = 1 << 19 };
    const size_t count = model->graph.nodes.count;
    *fused = NULL;
    if (count > MOST_NODES || !may_have_terms(&model->graph))
        return true;
    bw_model *copy = bw_model_copy(model, NULL);
    bw_node_id *images = copy ? bw_allocate(count, sizeof *images) : NULL;
    fuser f = {copy, .graph = copy ? &copy->graph : NULL};
    for (bw_node_id id = 0; images && id < count; id++) {
        const bw_node node = node_of(&f, id);
        images[id] =
            bw_ops[node.op].arity ? rewrite(&f, bw_graph_rebuild(f.graph, node, images)) : id;
    }
    const bw_failure failure = images ? bw_graph_failure(f.graph) : BW_LACKS_MEMORY;
    if (!failure && f.has_fused) { /* at a limit, the model stays as it is */
        for (size_t c = 0; c < copy->comparisons.count; c++)
            copy->comparisons.at[c].expression = images[copy->comparisons.at[c].expression];
        copy->objective = images[copy->objective];
        for (size_t id = count; id < f.graph->nodes.count; id++)
            if (f.graph->nodes.at[id].op == BW_X_LN_X)
                mark_open_bounds(&f, f.graph->nodes.at[id].arg[0], DEPTH);
        *fused = copy;
    } else {
        bw_model_destroy(copy);
    }
    free(images);
    free(f.is_real.at);
    return failure != BW_LACKS_MEMORY;
}
