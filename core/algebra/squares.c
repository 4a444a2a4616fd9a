#include <stdlib.h>

#include "core/algebra/implied.h"

enum { MOST_VARIABLES = 48, ONE = MOST_VARIABLES /* the place of the constant 1 */ };

/* The sum of entries[i][k] * atoms[i] * atoms[k] over i <= k, and a rest that is not quadratic. */
typedef struct {
    bw_derivation *d;
    bw_node_id atoms[ONE + 1], entries[ONE + 1][ONE + 1], rest;
    int count; /* of variables */
    bw_addends sum, factors[2];
} quadratic;

static bw_node_id *entry(quadratic *q, int i, int k)
{
    return i < k ? &q->entries[i][k] : &q->entries[k][i];
}

/* -1 if it has none. */
static int place_of(const quadratic *q, bw_node_id atom)
{
    for (int i = 0; i < q->count; i++)
        if (q->atoms[i] == atom)
            return i;
    return atom == BW_ONE_NODE ? ONE : -1;
}

/* Fills in `factors`, and gives their variables places, if the atom is a product of two forms. */
static bool read_factors(quadratic *q, bw_node_id atom)
{
    bw_graph *graph = &q->d->graph;
    const bw_node node = graph->nodes.at[atom];
    bool is_linear = node.op == BW_SQR || node.op == BW_MUL;
    for (int side = 0; is_linear && side < 2; side++) {
        bw_addends *form = &q->factors[side];
        is_linear = bw_flatten(graph, &q->d->walk, node.arg[node.op == BW_MUL && side], form);
        for (const bw_addend *term = form->at; is_linear && term < BW_PAST(*form); term++)
            if (place_of(q, term->atom) < 0 &&
                (is_linear = graph->nodes.at[term->atom].op == BW_VARIABLE && q->count < ONE))
                q->atoms[q->count++] = term->atom;
    }
    return is_linear;
}

static void multiply_out(quadratic *q, bw_node_id factor)
{
    const bw_addends *a = &q->factors[0], *b = &q->factors[1];
    for (const bw_addend *x = a->at; x < BW_PAST(*a); x++) {
        const bw_node_id scaled = bw_add_product(q->d, BW_ZERO_NODE, factor, x->factor);
        for (const bw_addend *y = b->at; y < BW_PAST(*b); y++) {
            bw_node_id *sum = entry(q, place_of(q, x->atom), place_of(q, y->atom));
            *sum = bw_add_product(q->d, *sum, scaled, y->factor);
        }
    }
}

static bool read_quadratic(quadratic *q, bw_node_id expression)
{
    if (!bw_flatten(&q->d->graph, &q->d->walk, expression, &q->sum))
        return false;
    if (q->count)
        memset(q->entries, 0, sizeof q->entries);
    q->entries[ONE][ONE] = BW_ZERO_NODE; /* a product whose variables cancel leaves this alone */
    q->count = 0;
    q->rest = BW_ZERO_NODE;
    bw_addend *const end = BW_PAST(q->sum);
    for (bw_addend *term = q->sum.at; term < end && bw_may_go_on(q->d); term++)
        if (read_factors(q, term->atom)) {
            multiply_out(q, term->factor);
            term->factor = BW_ZERO_NODE;
        }
    for (const bw_addend *term = q->sum.at; term < end && q->count; term++) {
        const int place = place_of(q, term->atom);
        bw_node_id *sum = place < 0 ? &q->rest : entry(q, place, ONE);
        *sum = bw_add_product(q->d, *sum, term->factor, place < 0 ? term->atom : BW_ONE_NODE);
    }
    return q->count && bw_may_go_on(q->d);
}

static int next_place(const quadratic *q, int i) { return i + 1 == q->count ? ONE : i + 1; }

/* d x^2 + x l = d (x + l/2d)^2 - l^2/4d, for a linear form l in the other variables. Moves that
 * square to the rest, and returns whether l was not 0. */
static bool complete_square(quadratic *q, int pivot)
{
    bw_graph *graph = &q->d->graph;
    const bw_node_id d = q->entries[pivot][pivot];
    bw_node_id base = q->atoms[pivot], shares[ONE + 1];
    q->entries[pivot][pivot] = BW_ZERO_NODE;
    for (int i = 0; i <= ONE; i = next_place(q, i)) {
        shares[i] = bw_graph_binary(graph, BW_DIV, *entry(q, pivot, i),
                                    bw_graph_binary(graph, BW_ADD, d, d));
        base = bw_add_product(q->d, base, shares[i], q->atoms[i]);
        *entry(q, pivot, i) = BW_ZERO_NODE;
    }
    for (int i = 0; i <= ONE; i = next_place(q, i)) {
        const bw_node_id once = bw_graph_unary(graph, BW_NEG,
                                               bw_graph_binary(graph, BW_MUL, d, shares[i])),
                         twice = bw_graph_binary(graph, BW_ADD, once, once);
        for (int k = i; k <= ONE; k = next_place(q, k))
            q->entries[i][k] =
                bw_add_product(q->d, q->entries[i][k], k == i ? once : twice, shares[k]);
    }
    q->rest = bw_add_product(q->d, q->rest, d, bw_graph_unary(graph, BW_SQR, base));
    return base != q->atoms[pivot];
}

static void rewrite(quadratic *q, bw_interval range)
{
    bool has_changed = false;
    for (int i = 0; i < q->count && bw_may_go_on(q->d); i++)
        if (bw_can_divide_by(q->d, q->entries[i][i]))
            has_changed |= complete_square(q, i);
    for (int i = 0; i <= ONE; i = next_place(q, i))
        for (int k = i; k <= ONE; k = next_place(q, k))
            if (q->entries[i][k] != BW_ZERO_NODE)
                q->rest =
                    bw_add_product(q->d, q->rest, q->entries[i][k],
                                   bw_graph_binary(&q->d->graph, BW_MUL, q->atoms[i], q->atoms[k]));
    if (has_changed)
        bw_imply(q->d, q->rest, range);
}

void bw_complete_squares(bw_derivation *d)
{
    const bw_model *model = d->problem->model;
    quadratic *q = bw_allocate(1, sizeof *q);
    if (!q)
        return;
    q->d = d;
    q->atoms[ONE] = BW_ONE_NODE;
    for (size_t c = model->comparisons.count; c-- > 0 && bw_may_go_on(d);) /* the objective first */
        if (model->comparisons.at[c].guard == BW_TRUNK &&
            read_quadratic(q, model->comparisons.at[c].expression))
            rewrite(q, d->problem->conditions[c].target.possible);
    free(q->sum.at);
    free(q->factors[0].at);
    free(q->factors[1].at);
    free(q);
}
