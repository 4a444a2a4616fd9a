#include "core/asymptotic/recession.h"

#include <stdlib.h>

#include "core/linalg/simplex.h"

enum { MOST_COLUMNS = 400, MOST_ROWS = 600, MOST_ROUNDS = 3, NO_COLUMN = -1 };

typedef struct {
    bw_expander *expander;
    bw_box *box;
    bw_simplex lp;
    int *columns;         /* by variable */
    bw_interval *weights; /* by place among the nodes of a comparison */
    bw_interval *factors; /* by column */
    double *errors;       /* by row: how far its entries are from the true ones, in all */
} program;

static size_t place_of(const uint32_t *nodes, size_t count, bw_node_id id)
{
    size_t first = 0;
    while (count - first > 1)
        *(nodes[(first + count) / 2] <= id ? &first : &count) = (first + count) / 2;
    return first;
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

/* Fills in `factors`, and returns the range of the other terms. */
static bw_interval split_comparison(program *p, size_t c)
{
    const bw_expander *e = p->expander;
    const bw_graph *graph = &e->problem->model->graph;
    const uint32_t *nodes = e->nodes.at + e->first_node[c];
    const size_t count = e->first_node[c + 1] - e->first_node[c];
    bw_interval rest = bw_point(0), slopes[2];
    memset(p->factors, 0, p->lp.columns * sizeof *p->factors);
    memset(p->weights, 0, count * sizeof *p->weights);
    p->weights[count - 1] = bw_point(1);
    for (size_t k = count; k-- > 0;) {
        const bw_node *node = &graph->nodes.at[nodes[k]];
        const bw_interval weight = p->weights[k], range = e->values[nodes[k]].range;
        if (node->op == BW_VARIABLE && p->columns[node->arg[0]] != NO_COLUMN)
            p->factors[p->columns[node->arg[0]]] = weight;
        else if (!find_slopes(graph, node, slopes))
            rest = bw_add(rest, bw_times(weight, bw_is_empty(range) ? bw_entire() : range));
        else
            for (int i = 0; i < 2 && i < bw_ops[node->op].arity; i++) {
                bw_interval *own = &p->weights[place_of(nodes, count, node->arg[i])];
                *own = bw_add(*own, bw_times(weight, slopes[i]));
            }
    }
    return rest;
}

/* Ends that are as good as infinite do not count. */
static double reach_of(bw_interval x)
{
    return bw_max(x.neg_lo < BW_HUGE ? x.neg_lo : 0, x.hi < BW_HUGE ? x.hi : 0);
}

/* Each row is scaled by a power of two, to entries of about 1. */
static void add_row(program *p, size_t c)
{
    bw_simplex *lp = &p->lp;
    const bw_interval range =
        bw_sub(p->expander->problem->conditions[c].target.possible, split_comparison(p, c));
    double size = 0, *row = lp->matrix + lp->rows * lp->stride;
    for (size_t j = 0; j < lp->columns; j++)
        size += bw_magnitude(p->factors[j]);
    if (!(size > 1e-100 && size < 1e100) || bw_min(range.neg_lo, range.hi) == INFINITY)
        return;
    const double scale = ldexp(1, -ilogb(size) - 1);
    p->errors[lp->rows] = 0;
    for (size_t j = 0; j < lp->columns; j++) {
        const bw_interval entry = bw_scale(scale, p->factors[j]);
        row[j] = entry.hi;
        p->errors[lp->rows] += bw_width(entry);
    }
    lp->ranges[lp->stride + lp->rows++] = bw_times(bw_point(scale), bw_hull(range, bw_point(0)));
}

/* Returns the radius of the cube, which is the unit of the program. */
static double write_program(program *p)
{
    const bw_expander *e = p->expander;
    bw_simplex *lp = &p->lp;
    lp->rows = 0;
    for (size_t i = 0; i < e->binding.count; i++)
        add_row(p, e->binding.at[i]);
    double reach = 1;
    for (size_t i = 0; i < lp->rows; i++)
        reach = bw_max(reach_of(lp->ranges[lp->stride + i]), reach);
    for (size_t v = 0; v < e->problem->stated; v++)
        reach = bw_max(p->columns[v] == NO_COLUMN ? 0 : reach_of(p->box->x[v]), reach);
    const double radius = ldexp(1, ilogb(reach) + 30);
    const bw_interval unit = bw_point(1 / radius), cube = bw_between(-1, 1);
    for (size_t i = 0; i < lp->rows; i++)
        lp->ranges[lp->stride + i] =
            bw_add(bw_meet(bw_times(unit, lp->ranges[lp->stride + i]), cube),
                   (bw_interval){p->errors[i], p->errors[i]});
    memset(lp->ranges, 0, lp->columns * sizeof *lp->ranges);
    for (size_t v = 0; v < e->problem->stated; v++)
        if (p->columns[v] != NO_COLUMN)
            lp->ranges[p->columns[v]] =
                bw_meet(bw_times(unit, bw_hull(p->box->x[v], bw_point(0))), cube);
    bw_simplex_start(lp, lp->columns);
    return radius;
}

/* Returns whether it is done. If not, the variables that reach a face have lost their columns. */
static bool try_program(program *p)
{
    const size_t variables = p->expander->problem->stated;
    const double radius = write_program(p);
    bw_interval *ranges = p->lp.ranges;
    size_t clear = 0, touching = 0;
    for (size_t v = 0; p->lp.rows && v < variables; v++) {
        const int j = p->columns[v];
        if (j == NO_COLUMN)
            continue;
        if ((ranges[j].neg_lo > 0.5 && !bw_simplex_bound(&p->lp, (size_t)j, false)) ||
            (ranges[j].hi > 0.5 && !bw_simplex_bound(&p->lp, (size_t)j, true)))
            return true;
        const bool is_clear = bw_magnitude(ranges[j]) < 1;
        p->columns[v] = is_clear ? j : NO_COLUMN;
        ++*(is_clear ? &clear : &touching);
    }
    for (size_t v = 0; clear && !touching && v < variables; v++)
        if (p->columns[v] != NO_COLUMN)
            p->box->x[v] = bw_meet(p->box->x[v], bw_scale(radius, ranges[p->columns[v]]));
    return !clear || !touching;
}

void bw_bound_by_recession(bw_expander *e, bw_box *box)
{
    const bw_problem *problem = e->problem;
    program p = {e, box, .columns = bw_allocate(problem->shape.variables, sizeof(int))};
    size_t columns = 0;
    for (size_t v = 0; p.columns && v < problem->shape.variables; v++)
        p.columns[v] =
            v < problem->stated && bw_magnitude(box->x[v]) >= BW_HUGE ? (int)columns++ : NO_COLUMN;
    if (columns > 1 && columns <= MOST_COLUMNS && e->binding.count <= MOST_ROWS &&
        bw_simplex_init(&p.lp, problem->kernel->isa, e->binding.count, columns) &&
        (p.weights = bw_allocate(e->nodes.count, sizeof *p.weights)) &&
        (p.factors = bw_allocate(columns, sizeof *p.factors)) &&
        (p.errors = bw_allocate(e->binding.count, sizeof *p.errors))) {
        bw_expand_over_box(e, box);
        for (int round = 0; round < MOST_ROUNDS && !try_program(&p); round++) {
        }
    }
    bw_simplex_free(&p.lp);
    free(p.columns);
    free(p.weights);
    free(p.factors);
    free(p.errors);
}
