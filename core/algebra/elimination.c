#include <stdlib.h>

#include "core/algebra/implied.h"

enum { MOST_ROWS = 128, MOST_ATOMS = 64 };

/* The sum of factors[i] * atoms[i] is 0, or else at most 0. A nonlinear term is one atom. */
typedef struct {
    bw_node_id factors[MOST_ATOMS];
    bool is_equation, is_derived;
} row;

typedef struct {
    bw_derivation *d;
    bw_node_id atoms[MOST_ATOMS];
    int atom_count, row_count;
    row rows[MOST_ROWS];
} table;

static bool can_eliminate(const table *t, int column)
{
    const bw_node *node = &t->d->graph.nodes.at[t->atoms[column]];
    return node->op == BW_VARIABLE && node->arg[0] < t->d->problem->stated &&
           bw_magnitude(t->d->problem->model->variables.at[node->arg[0]].domain) >= BW_LARGE;
}

/* left - right <= 0, or = 0. A row that does not fit is left out. */
static void add_row(table *t, bw_node_id left, bw_node_id right, bool is_equation, bw_addends *sum)
{
    bw_graph *graph = &t->d->graph;
    if (t->row_count == MOST_ROWS ||
        !bw_flatten(graph, &t->d->walk, bw_graph_binary(graph, BW_SUB, left, right), sum))
        return;
    row *r = &t->rows[t->row_count];
    *r = (row){.is_equation = is_equation};
    for (const bw_addend *term = sum->at; term < BW_PAST(*sum); term++) {
        int column = 0;
        while (column < t->atom_count && t->atoms[column] != term->atom)
            column++;
        if (column == MOST_ATOMS)
            return;
        t->atom_count += column == t->atom_count;
        t->atoms[column] = term->atom;
        r->factors[column] = term->factor;
    }
    t->row_count++;
}

static void read_rows(table *t)
{
    const bw_model *model = t->d->problem->model;
    bw_addends sum = {0};
    for (size_t c = model->comparisons.count; c-- > 0;) {
        const bw_comparison *own = &model->comparisons.at[c];
        const bool is_from_below = bw_side_of(own->relation) < 0;
        if (own->guard == BW_TRUNK)
            add_row(t, is_from_below ? own->bound : own->expression,
                    is_from_below ? own->expression : own->bound, own->relation == BW_EQUAL, &sum);
    }
    for (int column = 0; column < t->atom_count; column++) {
        if (!can_eliminate(t, column))
            continue;
        const bw_node_id x = t->atoms[column];
        const bw_interval domain = model->variables.at[t->d->graph.nodes.at[x].arg[0]].domain;
        if (domain.hi < BW_LARGE)
            add_row(t, x, bw_graph_number(&t->d->graph, domain.hi), false, &sum);
        if (domain.neg_lo < BW_LARGE)
            add_row(t, bw_graph_number(&t->d->graph, bw_lo(domain)), x, false, &sum);
    }
    free(sum.at);
}

/* 0 if the factor may be 0. */
static int sign_at(const table *t, const row *r, int column)
{
    return !bw_can_divide_by(t->d, r->factors[column])                         ? 0
           : bw_graph_constant(&t->d->graph, r->factors[column])->range.hi > 0 ? 1
                                                                               : -1;
}

/* Adds the multiple of the pivot that clears the column. The pivot is an equation, or has the other
 * sign there, so that the multiple is positive. */
static void cancel(table *t, row *r, const row *pivot, int column)
{
    bw_graph *graph = &t->d->graph;
    const bw_node_id multiple = bw_graph_unary(
        graph, BW_NEG, bw_graph_binary(graph, BW_DIV, r->factors[column], pivot->factors[column]));
    for (int i = 0; i < t->atom_count; i++)
        r->factors[i] = i == column
                            ? BW_ZERO_NODE
                            : bw_add_product(t->d, r->factors[i], multiple, pivot->factors[i]);
    r->is_derived = true;
}

/* Takes a row out of the table, and keeps it as a constraint if it is new. */
static void retire(table *t, int place)
{
    const row *r = &t->rows[place];
    bw_node_id sum = BW_ZERO_NODE;
    for (int i = 0; r->is_derived && i < t->atom_count; i++)
        sum = bw_add_product(t->d, sum, r->factors[i], t->atoms[i]);
    if (sum != BW_ZERO_NODE)
        bw_imply(t->d, sum, (bw_interval){r->is_equation ? 0 : INFINITY, 0});
    t->rows[place] = t->rows[--t->row_count];
}

static void eliminate_by_equation(table *t, int column)
{
    int pivot = 0;
    while (pivot < t->row_count &&
           !(t->rows[pivot].is_equation && sign_at(t, &t->rows[pivot], column)))
        pivot++;
    if (pivot == t->row_count)
        return;
    for (int i = 0; i < t->row_count; i++)
        if (i != pivot && t->rows[i].factors[column] != BW_ZERO_NODE)
            cancel(t, &t->rows[i], &t->rows[pivot], column);
    retire(t, pivot);
}

/* The column whose elimination makes the fewest rows; or -1 if none fits. */
static int cheapest_column(const table *t)
{
    int best = -1, fewest = MOST_ROWS - t->row_count + 1;
    for (int column = 0; column < t->atom_count; column++) {
        int counts[3] = {0};
        for (int i = 0; i < t->row_count; i++)
            counts[1 + sign_at(t, &t->rows[i], column)]++;
        if (can_eliminate(t, column) && counts[0] + counts[2] && counts[0] * counts[2] < fewest) {
            best = column;
            fewest = counts[0] * counts[2];
        }
    }
    return best;
}

/* An equation counts as the inequality that it implies. */
static void eliminate_by_pairs(table *t, int column)
{
    const int before = t->row_count;
    for (const row *upper = t->rows; upper < t->rows + before; upper++)
        for (const row *lower = t->rows; sign_at(t, upper, column) > 0 && lower < t->rows + before;
             lower++)
            if (sign_at(t, lower, column) < 0) {
                row *sum = &t->rows[t->row_count++];
                *sum = *lower;
                sum->is_equation = false;
                cancel(t, sum, upper, column);
            }
    for (int i = before; i-- > 0;)
        if (t->rows[i].factors[column] != BW_ZERO_NODE)
            retire(t, i);
}

void bw_eliminate_linearly(bw_derivation *d)
{
    table *t = bw_allocate(1, sizeof *t);
    if (!t)
        return;
    t->d = d;
    read_rows(t);
    for (int column = 0; column < t->atom_count && bw_may_go_on(d); column++)
        if (can_eliminate(t, column))
            eliminate_by_equation(t, column);
    for (int column; bw_may_go_on(d) && (column = cheapest_column(t)) >= 0;)
        eliminate_by_pairs(t, column);
    while (t->row_count)
        retire(t, t->row_count - 1);
    free(t);
}
