#include "core/newton/newton.h"

#include <stdlib.h>

static bool make_room(bw_newton *n, const bw_propagator *p, size_t rows)
{
    enum { MAX_EQUATIONS = 2000, MAX_ENTRIES = 1 << 23 };
    const size_t variables = p->problem->shape.variables;
    *n = (bw_newton){p->problem, &p->problem->calculus.equations, .most_rows = rows,
                     .left = bw_row_length(variables),
                     .stride = bw_row_length(variables) + bw_row_length(rows)};
    n->is_available =
        rows > 0 && rows <= variables && rows <= MAX_EQUATIONS && rows * n->stride <= MAX_ENTRIES;
    if (!n->is_available)
        return true;
    n->matrix = aligned_alloc(BW_CACHE_LINE, rows * n->stride * sizeof *n->matrix);
    n->solved = bw_allocate(rows, sizeof *n->solved);
    n->row = bw_allocate(variables, sizeof *n->row);
    n->offsets = bw_allocate(variables, sizeof *n->offsets);
    n->image = bw_allocate(variables, sizeof *n->image);
    n->residuals = bw_allocate((size_t)p->output_lanes * rows, sizeof *n->residuals);
    n->is_given = bw_allocate(variables, sizeof *n->is_given);
    n->work = bw_batch_create(&p->problem->shape);
    return n->matrix && n->solved && n->row && n->image && n->offsets && n->residuals &&
           n->is_given && n->work;
}

static bool is_solvable(const bw_condition *condition)
{
    return condition->is_equation && condition->tape.variables.count && !condition->is_discrete;
}

bool bw_newton_init_picking(bw_newton *n, const bw_propagator *p)
{
    const bw_problem *problem = p->problem;
    size_t rows = 0, entries = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        rows += is_solvable(&problem->conditions[c]);
        entries += problem->conditions[c].is_equation * problem->conditions[c].tape.variables.count;
    }
    rows = rows < problem->reals ? rows : problem->reals;
    if (!make_room(n, p, rows))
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

bool bw_newton_init(bw_newton *n, const bw_propagator *p)
{
    return p->problem->is_mixed ? bw_newton_init_picking(n, p)
                                : make_room(n, p, p->problem->calculus.equations.rows);
}

void bw_newton_free(bw_newton *n)
{
    free(n->matrix);
    free(n->solved);
    free(n->row);
    free(n->image);
    free(n->offsets);
    free(n->residuals);
    free(n->is_given);
    free(n->work);
    bw_jacobian_free(&n->picked);
}

bool bw_newton_pick(bw_newton *n, bw_propagator *p, bw_box *box)
{
    bw_find_binding(p, &box, 1);
    n->picked.rows = 0;
    for (uint32_t c = 0; c < n->problem->shape.comparisons; c++) {
        if (!p->live[c] || !is_solvable(&n->problem->conditions[c]))
            continue;
        if (n->picked.rows == n->most_rows)
            return false;
        n->picked.comparisons[n->picked.rows++] = c;
    }
    return n->picked.rows > 0;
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
static bool evaluate_picked(bw_newton *n, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = n->problem;
    bw_jacobian *picked = &n->picked;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        if (!n->is_given[v] && !bw_is_bounded(box->x[v]))
            return false;
        p->slices[0]->x[v] = n->is_given[v] ? box->x[v] : bw_point(bw_middle(box->x[v]));
    }
    picked->entries.count = 0;
    for (int at_centre = 0; at_centre < 2; at_centre++) {
        const bw_jacobian *last = NULL;
        for (size_t r = 0; r < picked->rows; r++) {
            const bw_row_place place = problem->calculus.places[picked->comparisons[r]];
            if (!place.jacobian)
                return false;
            const bw_tape *tape = at_centre ? &place.jacobian->values : &place.jacobian->slopes;
            if (place.jacobian != last &&
                problem->kernel
                    ->evaluate(&p->scratch, tape, at_centre ? p->slices : &box, 1, p->outputs)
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

bw_lanes bw_newton_evaluate(bw_newton *n, bw_propagator *p, bw_box *const *group, int count)
{
    const bw_problem *problem = n->problem;
    const bw_jacobian *equations = &problem->calculus.equations;
    if (bw_newton_picks(n))
        return count && evaluate_picked(n, p, group[0]);
    bw_lanes usable = 0;
    for (int i = 0; i < count; i++)
        usable |= (bw_lanes)bw_box_centre(&problem->shape, p->slices[i], group[i]) << i;
    if (usable)
        usable &=
            ~problem->kernel->evaluate(&p->scratch, &equations->slopes, group, usable, p->outputs)
                 .rough;
    if (usable)
        usable &= ~problem->kernel
                       ->evaluate(&p->scratch, &equations->values, p->slices, usable, n->residuals)
                       .rough;
    return usable;
}

/* Subtracts the multiple of a pivot's row that clears its column. Sparse rows are passed over,
 * so a banded system costs its band. */
static void clear_column(const bw_newton *n, double *row, const double *pivot_row, size_t column,
                         double reciprocal)
{
    if (row[column] != 0) {
        n->problem->kernel->add_scaled(row, -row[column] * reciprocal, pivot_row, n->stride);
        row[column] = 0;
    }
}

/* In a square system, the largest entry. Otherwise the variable that moves the row most. */
static bool choose_pivot(bw_newton *n, const bw_box *box, size_t r)
{
    const size_t variables = n->problem->shape.variables;
    const double *row = n->matrix + r * n->stride;
    double best = 0;
    uint32_t choice = 0;
    for (uint32_t v = 0; v < variables; v++) {
        const double size =
            fabs(row[v]) *
            (n->system->rows >= n->problem->reals ? 1 : bw_width(box->x[v]) + 1e-100);
        choice = size > best ? v : choice;
        best = bw_max(size, best);
    }
    n->solved[r] = choice;
    return best > 1e-250 && best < 1e250;
}

bool bw_newton_precondition(bw_newton *n, const bw_propagator *p, const bw_box *box, int place)
{
    const bw_jacobian *equations = n->system;
    const bw_interval *outputs = p->outputs + (size_t)place * equations->slopes.outputs.count;
    const size_t rows = equations->rows, stride = n->stride;
    memset(n->matrix, 0, rows * stride * sizeof *n->matrix);
    for (size_t r = 0; r < rows; r++) {
        BW_EACH_SLOPE (entry, equations, r) {
            const bw_interval slope = bw_slope(entry, outputs);
            if (!(bw_magnitude(slope) < 1e150))
                return false;
            n->matrix[r * stride + entry->variable] = 0.5 * (slope.hi - slope.neg_lo);
        }
        n->matrix[r * stride + n->left + r] = 1;
    }
    for (size_t r = 0; r < rows; r++) {
        if (!choose_pivot(n, box, r))
            return false;
        const double *pivot_row = n->matrix + r * stride;
        for (size_t below = r + 1; below < rows; below++)
            clear_column(n, n->matrix + below * stride, pivot_row, n->solved[r],
                         1 / pivot_row[n->solved[r]]);
    }
    for (size_t r = rows; r-- > 1;) {
        const double *pivot_row = n->matrix + r * stride, reciprocal = 1 / pivot_row[n->solved[r]];
        for (size_t above = 0; above < r; above++)
            clear_column(n, n->matrix + above * stride, pivot_row, n->solved[r], reciprocal);
    }
    return true;
}

/* Fills n->row with row r of C J, and returns that of C f(centre). C is whatever matrix the
 * elimination left: the step is right for any. */
static bw_interval combine(bw_newton *n, const bw_propagator *p, int place, size_t r)
{
    const bw_jacobian *equations = n->system;
    const bw_interval *outputs = p->outputs + (size_t)place * equations->slopes.outputs.count;
    const bw_interval *residuals = n->residuals + (size_t)place * equations->rows;
    const double *weights = n->matrix + r * n->stride + n->left;
    bw_interval *row = n->row, sum = bw_point(0);
    memset(row, 0, n->problem->shape.variables * sizeof *row);
    for (size_t k = 0; k < equations->rows; k++) {
        const double weight = weights[k];
        if (weight == 0)
            continue;
        if (!(fabs(weight) < 1e150))
            return bw_entire();
        sum = bw_add(sum, bw_mul(bw_point(weight), bw_sub(residuals[k], equations->bounds[k])));
        BW_EACH_SLOPE (entry, equations, k)
            row[entry->variable] =
                bw_add(row[entry->variable], bw_scale(weight, bw_slope(entry, outputs)));
    }
    return sum;
}

static void set_offsets(bw_newton *n, const bw_box *box, const bw_box *centre, bw_interval *image)
{
    for (size_t v = 0; v < n->problem->shape.variables; v++) {
        image[v] = box->x[v];
        n->offsets[v] = n->is_given[v] ? bw_point(0) : bw_sub(box->x[v], centre->x[v]);
    }
}

/* What the variable of row r must be, less its centre, for the rest of the row to be `sum`. */
static bw_interval solve_row(bw_interval sum, bw_interval diagonal)
{
    const bool can_divide =
        !bw_has_zero(diagonal) && bw_width(diagonal) < INFINITY && bw_width(sum) < INFINITY;
    return can_divide ? bw_negate(bw_divide(sum, diagonal)) : bw_entire();
}

static bool is_strictly_inside(bw_interval x, bw_interval outer)
{
    return x.neg_lo < outer.neg_lo && x.hi < outer.hi;
}

/* A solution x has C f(c) + C J (x - c) = 0 for some J within the slopes. One sweep of
 * Gauss-Seidel solves that. If each variable lands strictly inside the box, C J is regular and
 * Brouwer's theorem gives a solution. */
bw_newton_result bw_newton_step(bw_newton *n, const bw_propagator *p, const bw_box *box, int place,
                                bw_interval *image)
{
    const bw_box *centre = p->slices[place];
    set_offsets(n, box, centre, image);
    bool is_inside = true;
    for (size_t r = 0; r < n->system->rows; r++) {
        const size_t solved = n->solved[r];
        bw_interval sum = combine(n, p, place, r);
        for (size_t v = 0; v < n->problem->shape.variables; v++)
            if (v != solved)
                sum = bw_add(sum, bw_mul(n->row[v], n->offsets[v]));
        const bw_interval offset = solve_row(sum, n->row[solved]);
        image[solved] = bw_add(centre->x[solved], offset);
        is_inside &= is_strictly_inside(image[solved], box->x[solved]);
        n->offsets[solved] = bw_meet(n->offsets[solved], offset);
        if (bw_is_empty(n->offsets[solved]) || bw_is_empty(bw_meet(box->x[solved], image[solved])))
            return BW_NEWTON_EMPTY;
    }
    return is_inside ? BW_NEWTON_UNIQUE : BW_NEWTON_UNSURE;
}

bw_newton_result bw_newton_step_pinned(bw_newton *n, const bw_propagator *p, const bw_box *box,
                                       int place, bw_interval *image)
{
    const bw_box *centre = p->slices[place];
    const size_t rows = n->system->rows, variables = n->problem->shape.variables;
    set_offsets(n, box, centre, image);
    for (size_t v = 0; v < variables; v++)
        image[v] = centre->x[v];
    bool is_inside = true;
    for (size_t r = 0; r < rows; r++) {
        const size_t solved = n->solved[r];
        bw_interval sum = combine(n, p, place, r);
        double reach =
            0; /* of the row over the whole box, which has no solution if that is short */
        for (size_t v = 0; v < variables; v++)
            reach += bw_magnitude(n->row[v]) * bw_magnitude(n->offsets[v]);
        if (-bw_min(sum.neg_lo, sum.hi) > reach)
            return BW_NEWTON_EMPTY;
        for (size_t k = 0; is_inside && k < rows; k++) {
            const size_t v = n->solved[k];
            if (k != r)
                sum = bw_add(
                    sum, bw_mul(n->row[v], k < r ? bw_sub(image[v], centre->x[v]) : n->offsets[v]));
        }
        image[solved] =
            is_inside ? bw_add(centre->x[solved], solve_row(sum, n->row[solved])) : bw_entire();
        is_inside &= is_strictly_inside(image[solved], box->x[solved]);
    }
    return is_inside ? BW_NEWTON_UNIQUE : BW_NEWTON_UNSURE;
}

bw_lanes bw_newton_contract(bw_newton *n, bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    for (bw_lanes waiting = n->is_available ? lanes : 0; waiting;) {
        bw_box *group[BW_BATCH];
        int lane_of[BW_BATCH], count = bw_newton_next_group(n, p, boxes, &waiting, group, lane_of);
        BW_EACH_LANE (i, bw_newton_evaluate(n, p, group, count)) {
            bw_interval *image = n->image;
            if (!bw_newton_precondition(n, p, group[i], (int)i))
                continue;
            if (bw_newton_step(n, p, group[i], (int)i, image) == BW_NEWTON_EMPTY)
                lanes &= ~bw_lane(lane_of[i]);
            else
                bw_box_meet(&n->problem->shape, group[i], image);
        }
    }
    return lanes;
}
