/* The system that the method works on: room for it, its equations, and their values. */
#include "core/newton/newton.h"

#include <stdlib.h>

/* A dense inverse allows a sweep of Gauss-Seidel, which narrows a wide box better. The proof of a
 * tiny box gains nothing from that, so it goes sparse much sooner. */
enum { DENSE_FOR_PROOFS = 32, DENSE_FOR_NARROWING = 1000 };

static bool make_room(bw_newton *n, bw_propagator *p, size_t rows, size_t entries,
                      size_t most_dense_rows)
{
    enum { MOST_DENSE_ENTRIES = 1 << 23 };
    const size_t variables = p->problem->shape.variables;
    *n = (bw_newton){p->problem,
                     p,
                     &p->problem->derivatives.equations,
                     .most_rows = rows,
                     .left = bw_row_length(variables),
                     .stride = bw_row_length(variables) + bw_row_length(rows)};
    size_t unknowns = variables;
    for (size_t v = 0; v < variables; v++)
        unknowns -= p->problem->model->variables.at[v].is_fixed;
    n->is_available = rows > 0 && rows <= unknowns;
    if (!n->is_available)
        return true;
    n->is_sparse = rows * n->stride > MOST_DENSE_ENTRIES ||
                   (rows > most_dense_rows && 4 * entries < rows * variables);
    if (n->is_sparse
            ? !bw_sparse_newton_init(&n->sparse, rows, variables)
            : !(n->matrix = aligned_alloc(BW_CACHE_LINE, rows * n->stride * sizeof(double))))
        return false;
    n->solved = bw_allocate(rows, sizeof *n->solved);
    n->row = bw_allocate(variables, sizeof *n->row);
    n->offsets = bw_allocate(variables, sizeof *n->offsets);
    n->image = bw_allocate(variables, sizeof *n->image);
    n->residuals = bw_allocate((size_t)p->output_lanes * rows, sizeof *n->residuals);
    n->slopes = bw_allocate(entries, sizeof *n->slopes);
    n->misses = bw_allocate(rows, sizeof *n->misses);
    n->uncertainties = bw_allocate(rows, sizeof *n->uncertainties);
    n->is_given = bw_allocate(variables, sizeof *n->is_given);
    for (size_t v = 0; n->is_given && v < variables; v++)
        n->is_given[v] = p->problem->model->variables.at[v].is_fixed;
    n->work = bw_batch_create(&p->problem->shape);
    return n->solved && n->row && n->image && n->offsets && n->residuals && n->slopes &&
           n->misses && n->uncertainties && n->is_given && n->work;
}

static bool is_solvable(const bw_condition *condition)
{
    return condition->is_equation && condition->tape.variables.count && !condition->is_discrete;
}

static bool init_picking(bw_newton *n, bw_propagator *p, size_t most_dense_rows)
{
    const bw_problem *problem = p->problem;
    size_t rows = 0, entries = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        rows += is_solvable(&problem->conditions[c]);
        entries += problem->conditions[c].is_equation * problem->conditions[c].tape.variables.count;
    }
    rows = rows < problem->reals ? rows : problem->reals;
    if (!make_room(n, p, rows, entries, most_dense_rows))
        return false;
    n->system = &n->picked;
    n->picked.comparisons = bw_allocate(rows, sizeof *n->picked.comparisons);
    n->picked.bounds = bw_allocate(rows, sizeof *n->picked.bounds);
    n->picked.first_entry = bw_allocate(rows + 1, sizeof *n->picked.first_entry);
    for (size_t i = 0; n->is_available && i < problem->discretes.count; i++)
        n->is_given[problem->discretes.at[i].variable] = true;
    return n->picked.comparisons && n->picked.bounds && n->picked.first_entry &&
           BW_RESERVE(n->picked.entries, entries + 1);
}

bool bw_newton_init_picking(bw_newton *n, bw_propagator *p)
{
    return init_picking(n, p, DENSE_FOR_PROOFS);
}

bool bw_newton_init(bw_newton *n, bw_propagator *p)
{
    const bw_jacobian *equations = &p->problem->derivatives.equations;
    return p->problem->is_mixed
               ? init_picking(n, p, DENSE_FOR_NARROWING)
               : make_room(n, p, equations->rows, equations->entries.count, DENSE_FOR_NARROWING);
}

void bw_newton_free(bw_newton *n)
{
    bw_sparse_newton_free(&n->sparse);
    free(n->matrix);
    free(n->solved);
    free(n->row);
    free(n->image);
    free(n->offsets);
    free(n->residuals);
    free(n->slopes);
    free(n->misses);
    free(n->uncertainties);
    free(n->is_given);
    free(n->work);
    bw_jacobian_free(&n->picked);
}

bool bw_newton_pick(bw_newton *n, bw_propagator *p, bw_box *box)
{
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    bool fits = true;
    n->picked.rows = 0;
    for (const uint32_t *c = binding->live.at; fits && c < bw_past_live(binding); c++) {
        if (!binding->binds[*c] || !is_solvable(&n->problem->conditions[*c]))
            continue;
        fits = n->picked.rows < n->most_rows;
        if (fits)
            n->picked.comparisons[n->picked.rows++] = *c;
    }
    bw_leave_frame(p);
    return fits && n->picked.rows > 0;
}

int bw_newton_next_group(bw_newton *n, bw_propagator *p, bw_box *const *boxes, bw_lanes *waiting,
                         bw_box **group, int *lanes)
{
    if (!bw_newton_picks(n))
        return bw_next_group(p, boxes, waiting, group, lanes);
    group[0] = boxes[lanes[0] = __builtin_ctzll(*waiting)];
    *waiting &= *waiting - 1;
    return bw_newton_pick(n, p, group[0]);
}

/* Rows of one Jacobian follow each other often, and then share its evaluation. */
static bool evaluate_picked(bw_newton *n, bw_propagator *p, bw_box *box, bw_box *centre)
{
    const bw_problem *problem = n->problem;
    bw_jacobian *picked = &n->picked;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        if (!n->is_given[v] && !bw_is_bounded(box->x[v]))
            return false;
        centre->x[v] = n->is_given[v] ? box->x[v] : bw_point(bw_middle(box->x[v]));
    }
    picked->entries.count = 0;
    for (int at_centre = 0; at_centre < 2; at_centre++) {
        const bw_jacobian *last = NULL;
        for (size_t r = 0; r < picked->rows; r++) {
            const bw_row_place place = problem->derivatives.places[picked->comparisons[r]];
            if (!place.jacobian)
                return false;
            const bw_tape *tape = at_centre ? &place.jacobian->values : &place.jacobian->slopes;
            if (place.jacobian != last &&
                problem->kernel
                    ->evaluate(&p->scratch, tape, at_centre ? &centre : &box, 1, p->outputs)
                    .rough)
                return false;
            last = place.jacobian;
            if (at_centre) {
                n->residuals[r] = p->outputs[place.row];
                picked->bounds[r] = place.jacobian->bounds[place.row];
                continue;
            }
            BW_EACH_SLOPE (entry, place.jacobian, place.row)
                if (!n->is_given[entry->variable])
                    picked->entries.at[picked->entries.count++] = (bw_derivative){
                        entry->variable, BW_CONSTANT_ENTRY, bw_slope(entry, p->outputs)};
            picked->first_entry[r + 1] = picked->entries.count;
        }
    }
    return true;
}

bw_lanes bw_newton_evaluate(bw_newton *n, bw_propagator *p, bw_box *const *group,
                            bw_box *const *centres, int count)
{
    const bw_problem *problem = n->problem;
    const bw_jacobian *equations = &problem->derivatives.equations;
    if (bw_newton_picks(n))
        return count && evaluate_picked(n, p, group[0], centres[0]);
    bw_lanes usable = 0;
    for (int i = 0; i < count; i++)
        usable |= (bw_lanes)bw_box_centre(&problem->shape, centres[i], group[i]) << i;
    if (usable)
        usable &=
            ~problem->kernel->evaluate(&p->scratch, &equations->slopes, group, usable, p->outputs)
                 .rough;
    if (usable)
        usable &= ~problem->kernel
                       ->evaluate(&p->scratch, &equations->values, centres, usable, n->residuals)
                       .rough;
    return usable;
}
