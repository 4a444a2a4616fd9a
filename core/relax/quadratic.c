#include "core/relax/quadratic.h"

#include <stdlib.h>

#include "core/base/rounding.h"

enum { MOST_VARIABLES = 400 };

typedef struct {
    size_t count; /* of its variables */
    bw_node_id variables[MOST_VARIABLES];
    bw_interval *matrix; /* Q, times the sign that makes it convex */
    double *rest;        /* what the squares so far leave of it */
    double *factor;      /* column k of L is its row k */
    double pivots[MOST_VARIABLES];
    size_t rank;
    double error;
} quadratic;

/* Whether the atom is a product of two variables, which may be the same. */
static bool is_quadratic(const bw_graph *graph, bw_node_id atom, bw_node_id pair[2])
{
    const bw_node *node = &graph->nodes.at[atom];
    if (node->op != BW_MUL && node->op != BW_SQR)
        return false;
    pair[0] = node->arg[0];
    pair[1] = node->arg[node->op == BW_MUL];
    return graph->nodes.at[pair[0]].op == BW_VARIABLE && graph->nodes.at[pair[1]].op == BW_VARIABLE;
}

/* `count` if it has none. */
static size_t place_of(const quadratic *q, bw_node_id variable)
{
    size_t i = 0;
    while (i < q->count && q->variables[i] != variable)
        i++;
    return i;
}

/* Those of the mixed products. Returns false if there are none, or too many. */
static bool list_variables(quadratic *q, const bw_graph *graph, const bw_addends *sum)
{
    bw_node_id pair[2];
    for (size_t k = 0; k < sum->count; k++)
        for (int i = 0; i < 2 && is_quadratic(graph, sum->at[k].atom, pair) && pair[0] != pair[1];
             i++) {
            if (place_of(q, pair[i]) < q->count)
                continue;
            if (q->count == MOST_VARIABLES)
                return false;
            q->variables[q->count++] = pair[i];
        }
    return q->count;
}

static bool is_part(const quadratic *q, const bw_graph *graph, bw_node_id atom, size_t places[2])
{
    bw_node_id pair[2];
    if (!is_quadratic(graph, atom, pair))
        return false;
    places[0] = place_of(q, pair[0]);
    places[1] = place_of(q, pair[1]);
    return places[0] < q->count;
}

/* Needs upward rounding. */
static __attribute__((noinline)) void fill_matrix(quadratic *q, const bw_graph *graph,
                                                  const bw_addends *sum)
{
    size_t at[2];
    for (size_t k = 0; k < sum->count; k++)
        for (int i = 0; i < 2 && is_part(q, graph, sum->at[k].atom, at); i++) {
            bw_interval *entry = &q->matrix[at[i] * q->count + at[!i]];
            *entry = bw_add(*entry, bw_times(bw_point(0.5),
                                             bw_graph_constant(graph, sum->at[k].factor)->range));
        }
}

/* With the largest pivot first, so that a singular matrix ends with a remainder near zero. */
static void factor(quadratic *q)
{
    const size_t n = q->count;
    for (size_t k = 0; k < n * n; k++)
        q->rest[k] = bw_middle(q->matrix[k]);
    for (; q->rank < n; q->rank++) {
        size_t p = 0;
        for (size_t i = 1; i < n; i++)
            p = q->rest[i * n + i] > q->rest[p * n + p] ? i : p;
        const double pivot = q->pivots[q->rank] = q->rest[p * n + p];
        if (!(pivot > 1e-13 * q->pivots[0] && pivot < 1e100))
            return;
        double *column = q->factor + q->rank * n;
        for (size_t i = 0; i < n; i++)
            column[i] = fabs(q->rest[p * n + i]) > 1e-15 * pivot
                            ? bw_max(bw_min(q->rest[p * n + i] / pivot, 2), -2)
                            : 0;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                q->rest[i * n + j] =
                    i == p || j == p ? 0 : q->rest[i * n + j] - pivot * column[i] * column[j];
    }
}

/* Needs upward rounding. */
static __attribute__((noinline)) void bound_error(quadratic *q)
{
    const size_t n = q->count;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t j = 0; j < n; j++) {
            bw_interval left = q->matrix[i * n + j];
            for (size_t k = 0; k < q->rank; k++)
                left =
                    bw_sub(left, bw_scale(q->pivots[k], bw_scale(q->factor[k * n + i],
                                                                 bw_point(q->factor[k * n + j]))));
            sum += bw_width(left) < INFINITY ? bw_magnitude(left) : INFINITY;
        }
        q->error = bw_max(sum, q->error);
    }
}

static bool replace(const quadratic *q, bw_graph *graph, double sign, bw_addends *sum)
{
    size_t kept = 0, at[2];
    for (size_t k = 0; k < sum->count; k++)
        if (!is_part(q, graph, sum->at[k].atom, at))
            sum->at[kept++] = sum->at[k];
    sum->count = kept;
    if (!BW_RESERVE(*sum, q->rank + 1))
        return false;
    for (size_t k = 0; k < q->rank; k++) {
        bw_node_id form = BW_ZERO_NODE;
        for (size_t i = 0; i < q->count; i++)
            if (q->factor[k * q->count + i] != 0)
                form = bw_graph_add_product(graph, form,
                                            bw_graph_number(graph, q->factor[k * q->count + i]),
                                            q->variables[i]);
        sum->at[sum->count++] = (bw_addend){bw_graph_unary(graph, BW_SQR, form),
                                            bw_graph_number(graph, sign * q->pivots[k])};
    }
    if (q->error == 0)
        return true;
    bw_node_id squares = BW_ZERO_NODE;
    for (size_t i = 0; i < q->count; i++)
        squares =
            bw_graph_binary(graph, BW_ADD, squares, bw_graph_unary(graph, BW_SQR, q->variables[i]));
    sum->at[sum->count++] =
        (bw_addend){squares, bw_graph_enclosed(graph, (bw_interval){q->error, q->error})};
    return true;
}

static bool diagonalise(quadratic *q, bw_graph *graph, int side, bw_addends *sum)
{
    bw_rounding nearest = bw_round_upward();
    fill_matrix(q, graph, sum);
    bw_round_restore(nearest);
    const double sign = side ? side : q->matrix[0].hi < 0 ? -1 : 1;
    for (size_t k = 0; k < q->count * q->count; k++) {
        if (!bw_is_bounded(q->matrix[k]))
            return true;
        q->matrix[k] = sign < 0 ? bw_negate(q->matrix[k]) : q->matrix[k];
    }
    factor(q);
    nearest = bw_round_upward();
    bound_error(q);
    bw_round_restore(nearest);
    return !q->rank || !(q->error <= 1e-11 * q->pivots[0]) || replace(q, graph, sign, sum);
}

bool bw_diagonalise(bw_graph *graph, int side, bw_addends *sum)
{
    quadratic q;
    q.count = q.rank = 0;
    q.error = 0;
    if (!list_variables(&q, graph, sum))
        return true;
    q.matrix = bw_allocate(q.count * q.count, sizeof *q.matrix);
    q.rest = bw_allocate(2 * q.count * q.count, sizeof *q.rest);
    q.factor = q.rest ? q.rest + q.count * q.count : NULL;
    const bool ok = q.matrix && q.rest && diagonalise(&q, graph, side, sum);
    free(q.matrix);
    free(q.rest);
    return ok && !graph->failed;
}
