#include "core/asymptotic/linear_parts.h"

#include <stdlib.h>

#include "core/linalg/polyhedron.h"

/* A comparison's expression is the sum of these. */
typedef struct {
    bw_node_id atom;
    bw_interval factor, range; /* the range is of their product */
    bw_interval later;         /* of the sum of the terms after it */
} summand;

/* The polyhedron has a column for each variable of the model. */
typedef struct {
    bw_expander *expander;
    const bw_graph *graph;
    bw_polyhedron polyhedron;
    bw_interval *weights; /* by node; zero between comparisons */
    bw_interval *x;
    BW_ARRAY(summand) sum;
} builder;

/* On failure the builder must still be ended. */
static bool begin(builder *b, bw_expander *e, const bw_box *box)
{
    const bw_problem *problem = e->problem;
    *b = (builder){e,
                   &problem->model->graph,
                   {problem->kernel->isa, .columns = problem->stated},
                   .weights = bw_allocate(problem->model->graph.nodes.count, sizeof *b->weights),
                   .x = bw_allocate(problem->stated, sizeof *b->x)};
    bw_expand_over_box(e, box);
    return b->weights && b->x;
}

static void end(builder *b)
{
    free(b->polyhedron.rows.at);
    free(b->weights);
    free(b->x);
    free(b->sum.at);
}

static bw_interval range_of(const builder *b, bw_node_id id)
{
    const bw_interval range = b->expander->values[id].range;
    return bw_is_empty(range) ? bw_entire() : range;
}

/* The slope of a node in each operand. Returns false unless the node is linear in them. */
static bool find_slopes(const bw_graph *graph, const bw_node *node, bw_interval slopes[2])
{
    const bool has_two = bw_ops[node->op].arity == 2;
    const bw_constant *x = has_two ? bw_graph_constant(graph, node->arg[0]) : NULL,
                      *y = has_two ? bw_graph_constant(graph, node->arg[1]) : NULL;
    slopes[0] = bw_point(node->op == BW_NEG ? -1 : 1);
    slopes[1] = bw_point(node->op == BW_SUB ? -1 : node->op == BW_ADD);
    if (node->op == BW_MUL && (x || y)) {
        slopes[!y] = (y ? y : x)->range;
        slopes[!!y] = bw_point(0);
    } else if (node->op == BW_DIV && y && !bw_has_zero(y->range) && bw_is_bounded(y->range)) {
        slopes[0] = bw_divide(bw_point(1), y->range);
    } else {
        return node->op == BW_ADD || node->op == BW_SUB || node->op == BW_NEG;
    }
    return true;
}

static bool split_into_summands(builder *b, size_t c)
{
    const bw_expander *e = b->expander;
    const uint32_t *first = e->nodes.at + e->first_node[c],
                   *id = e->nodes.at + e->first_node[c + 1];
    bw_interval later = bw_point(0), slopes[2];
    b->sum.count = 0;
    if (!BW_RESERVE(b->sum, (size_t)(id - first)))
        return false;
    b->weights[id[-1]] = bw_point(1);
    while (id-- > first) {
        const bw_node *node = &b->graph->nodes.at[*id];
        const bw_interval weight = b->weights[*id];
        b->weights[*id] = bw_point(0);
        if (bw_magnitude(weight) == 0)
            continue;
        if (!find_slopes(b->graph, node, slopes)) {
            b->sum.at[b->sum.count++] =
                (summand){*id, weight, .range = bw_times(weight, range_of(b, *id))};
            continue;
        }
        for (int i = 0; i < 2 && i < bw_ops[node->op].arity; i++)
            b->weights[node->arg[i]] =
                bw_add(b->weights[node->arg[i]], bw_times(weight, slopes[i]));
    }
    for (size_t i = b->sum.count; i-- > 0; later = bw_add(later, b->sum.at[i].range))
        b->sum.at[i].later = later;
    return true;
}

/* SIZE_MAX unless the node is a variable of the model. */
static size_t column_of(const builder *b, bw_node_id id)
{
    const bw_node *node = &b->graph->nodes.at[id];
    return node->op == BW_VARIABLE && node->arg[0] < b->polyhedron.columns ? node->arg[0]
                                                                           : SIZE_MAX;
}

static void add_linear_row(builder *b, bw_interval target)
{
    bw_interval *row = bw_polyhedron_add_row(&b->polyhedron);
    for (const summand *s = b->sum.at; row && s < BW_PAST(b->sum); s++)
        if (column_of(b, s->atom) == SIZE_MAX)
            target = bw_sub(target, s->range);
        else
            row[column_of(b, s->atom)] = s->factor;
    if (row)
        row[b->polyhedron.columns] = target;
}

bool bw_bound_by_linear_terms(bw_expander *e, bw_box *box)
{
    builder b;
    const bool ok = begin(&b, e, box);
    for (size_t i = 0; ok && i < e->binding.count; i++)
        if (split_into_summands(&b, e->binding.at[i]))
            add_linear_row(&b, e->problem->conditions[e->binding.at[i]].target.possible);
    bw_polyhedron_narrow(&b.polyhedron, box->x);
    end(&b);
    return bw_box_meet(&e->problem->shape, box, box->x);
}

/* Of the size. Where that may be 0, it is unbounded below. */
static bw_interval logarithm_of(const builder *b, bw_interval x)
{
    const bw_interval ln = bw_scalar_unary(&b->expander->scalar, BW_LN, bw_absolute(x));
    return bw_is_empty(ln) ? bw_entire() : ln;
}

/* Adds `power` times the logarithm of the node's size to the left side of the row. */
static void add_logarithm(builder *b, bw_interval *row, bw_node_id id, bw_interval power, int depth)
{
    const bw_node *node = &b->graph->nodes.at[id];
    const bw_op op = node->op;
    const bw_constant *exponent = op == BW_POW ? bw_graph_constant(b->graph, node->arg[1]) : NULL;
    const double own = op == BW_SQR                                                   ? 2
                       : op == BW_ODD_POWER                                           ? node->arg[1]
                       : op == BW_SQRT                                                ? 0.5
                       : op == BW_MUL || op == BW_DIV || op == BW_NEG || op == BW_ABS ? 1
                                                                                      : 0;
    if (column_of(b, id) != SIZE_MAX) {
        row[column_of(b, id)] = bw_add(row[column_of(b, id)], power);
    } else if (depth && (own > 0 || exponent)) {
        add_logarithm(b, row, node->arg[0],
                      bw_times(power, exponent ? exponent->range : bw_point(own)), depth - 1);
        if (op == BW_MUL || op == BW_DIV)
            add_logarithm(b, row, node->arg[1], op == BW_MUL ? power : bw_negate(power), depth - 1);
    } else {
        bw_interval *range = &row[b->polyhedron.columns];
        *range = bw_sub(*range, bw_times(power, logarithm_of(b, range_of(b, id))));
    }
}

/* Marks the variables that are factors of a node which is not 0, so that they are not either. */
static void mark_factors(const builder *b, bw_node_id id, bool *is_nonzero, int depth)
{
    const bw_node *node = &b->graph->nodes.at[id];
    const bw_op op = node->op;
    if (column_of(b, id) != SIZE_MAX)
        is_nonzero[column_of(b, id)] = true;
    const int factors = op == BW_MUL || op == BW_DIV ? 2
                        : op == BW_SQR || op == BW_ODD_POWER || op == BW_SQRT || op == BW_POW ||
                                op == BW_NEG || op == BW_ABS
                            ? 1
                            : 0;
    for (int i = 0; depth && i < factors; i++)
        mark_factors(b, node->arg[i], is_nonzero, depth - 1);
}

/* Whether no factor of the node can be 0 at a solution, so that each has a logarithm. */
static bool has_logarithm(const builder *b, bw_node_id id, const bool *is_nonzero, int depth)
{
    const bw_node *node = &b->graph->nodes.at[id];
    const bw_op op = node->op;
    if (!bw_has_zero(range_of(b, id)) || column_of(b, id) != SIZE_MAX)
        return !bw_has_zero(range_of(b, id)) || is_nonzero[column_of(b, id)];
    return depth &&
           (op == BW_MUL || op == BW_DIV || op == BW_SQR || op == BW_ODD_POWER || op == BW_SQRT ||
            op == BW_POW || op == BW_NEG || op == BW_ABS) &&
           has_logarithm(b, node->arg[0], is_nonzero, depth - 1) &&
           (op != BW_MUL || has_logarithm(b, node->arg[1], is_nonzero, depth - 1));
}

/* The first pass only finds the variables that are not 0, and the second writes the rows. */
static void bound_products(builder *b, bw_interval target, bool *is_nonzero, bool writes)
{
    enum { DEPTH = 8 };
    for (const summand *s = b->sum.at; s < BW_PAST(b->sum); s++) {
        const bw_interval left = bw_meet(bw_sub(target, s->later), s->range);
        target = bw_sub(target, s->range);
        if (bw_is_empty(left) || bw_has_zero(s->factor) ||
            !bw_ops[b->graph->nodes.at[s->atom].op].arity)
            continue;
        if (!bw_has_zero(left))
            mark_factors(b, s->atom, is_nonzero, DEPTH);
        bw_interval *row =
            writes && (!bw_has_zero(left) || has_logarithm(b, s->atom, is_nonzero, DEPTH))
                ? bw_polyhedron_add_row(&b->polyhedron)
                : NULL;
        if (!row)
            continue;
        row[b->polyhedron.columns] = bw_sub(logarithm_of(b, left), logarithm_of(b, s->factor));
        add_logarithm(b, row, s->atom, bw_point(1), DEPTH);
    }
}

bool bw_bound_in_logarithms(bw_expander *e, bw_box *box)
{
    const size_t n = e->problem->stated;
    builder b;
    bool *is_nonzero = begin(&b, e, box) ? bw_allocate(n, sizeof *is_nonzero) : NULL,
         is_left = true;
    for (int pass = 0; is_nonzero && pass < 2; pass++)
        for (size_t i = 0; i < e->binding.count; i++)
            if (split_into_summands(&b, e->binding.at[i]))
                bound_products(&b, e->problem->conditions[e->binding.at[i]].target.possible,
                               is_nonzero, pass);
    for (size_t v = 0; is_nonzero && v < n; v++)
        b.x[v] = logarithm_of(&b, box->x[v]);
    if (is_nonzero)
        bw_polyhedron_narrow(&b.polyhedron, b.x);
    for (size_t v = 0; is_nonzero && v < n && (is_left = !bw_is_empty(b.x[v])); v++) {
        bw_interval *x = &box->x[v];
        const bw_interval size = bw_scalar_unary(&e->scalar, BW_EXP, b.x[v]);
        if (is_nonzero[v] || !bw_has_zero(*x))
            *x = bw_meet(*x, x->neg_lo <= 0 ? size
                             : x->hi <= 0   ? bw_negate(size)
                                            : (bw_interval){size.hi, size.hi});
    }
    free(is_nonzero);
    end(&b);
    return is_left && bw_box_meet(&e->problem->shape, box, box->x);
}
