/* The preconditioner, and the steps. */
#include "core/newton/newton.h"

/* Subtracts the multiple of a pivot's row that clears its column. Sparse rows are passed over,
 * so a banded system costs its band. */
static void clear_column(const bw_newton *n, double *row, const double *pivot_row, size_t column,
                         double reciprocal)
{
    if (row[column] != 0) {
        n->problem->dense->add_scaled(row, -row[column] * reciprocal, pivot_row, n->stride);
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

/* Fills `slopes` and `misses`. Returns false if one is too large to work with. */
static bool take_evaluation(bw_newton *n, const bw_propagator *p, int place)
{
    const bw_jacobian *equations = n->system;
    const bw_interval *outputs = p->outputs + (size_t)place * equations->slopes.outputs.count;
    for (size_t r = 0; r < equations->rows; r++) {
        BW_EACH_SLOPE (entry, equations, r) {
            const bw_interval slope = bw_slope(entry, outputs);
            if (!(bw_magnitude(slope) < 1e150))
                return false;
            n->slopes[entry - equations->entries.at] = slope;
        }
        n->misses[r] =
            bw_sub(n->residuals[(size_t)place * equations->rows + r], equations->bounds[r]);
        if (!bw_is_bounded(n->misses[r]))
            return false;
    }
    return true;
}

/* As choose_pivot does for each row in turn. */
static bool choose_basis(bw_newton *n, const bw_box *box)
{
    const bw_jacobian *equations = n->system;
    const size_t variables = n->problem->shape.variables;
    size_t unknowns = 0;
    for (uint32_t v = 0; v < variables; v++)
        if (!n->is_given[v] && unknowns++ < equations->rows)
            n->solved[unknowns - 1] = v;
    if (unknowns <= equations->rows)
        return unknowns == equations->rows;
    bw_sparse *wide = &n->sparse.wide;
    if (!bw_sparse_reset(wide, equations->rows, variables, equations->entries.count))
        return false;
    for (size_t r = 0; r < equations->rows; r++) {
        bw_sparse_add_row(wide);
        BW_EACH_SLOPE (entry, equations, r)
            bw_sparse_add_entry(wide, entry->variable,
                                bw_middle(n->slopes[entry - equations->entries.at]) *
                                    bw_min(bw_width(box->x[entry->variable]) + 1e-100, 1e100));
    }
    bool ok = bw_pick_basis(wide, BW_NEGLIGIBLE, n->sparse.basis);
    for (size_t r = 0; ok && r < equations->rows; r++) {
        ok = n->sparse.basis[r] != BW_DEPENDENT_ROW;
        n->solved[r] = (uint32_t)n->sparse.basis[r];
    }
    return ok;
}

static bool invert(bw_newton *n, const bw_box *box)
{
    const bw_jacobian *equations = n->system;
    const size_t rows = equations->rows, stride = n->stride;
    memset(n->matrix, 0, rows * stride * sizeof *n->matrix);
    for (size_t r = 0; r < rows; r++) {
        BW_EACH_SLOPE (entry, equations, r) {
            const bw_interval slope = n->slopes[entry - equations->entries.at];
            n->matrix[r * stride + entry->variable] = 0.5 * (slope.hi - slope.neg_lo);
        }
        n->matrix[r * stride + n->left + r] = 1;
    }
    for (size_t r = 0; r < rows; r++) {
        if (bw_is_interrupted(n->interruptible, rows * stride / 16) || !choose_pivot(n, box, r))
            return false;
        const double *pivot_row = n->matrix + r * stride;
        for (size_t below = r + 1; below < rows; below++)
            clear_column(n, n->matrix + below * stride, pivot_row, n->solved[r],
                         1 / pivot_row[n->solved[r]]);
    }
    for (size_t r = rows; r-- > 1;) {
        if (bw_is_interrupted(n->interruptible, rows * stride / 16))
            return false;
        const double *pivot_row = n->matrix + r * stride, reciprocal = 1 / pivot_row[n->solved[r]];
        for (size_t above = 0; above < r; above++)
            clear_column(n, n->matrix + above * stride, pivot_row, n->solved[r], reciprocal);
    }
    return true;
}

bool bw_newton_precondition(bw_newton *n, const bw_propagator *p, const bw_box *box, int place)
{
    return take_evaluation(n, p, place) &&
           (n->is_sparse ? choose_basis(n, box) &&
                               bw_sparse_precondition(&n->sparse, n->system, n->slopes, n->solved)
                         : invert(n, box));
}

/* Fills n->row with row r of C J, and returns that of C f(centre). C is whatever matrix the
 * elimination left: the step is right for any. */
static bw_interval combine(bw_newton *n, size_t r)
{
    const bw_derivative *entries = n->system->entries.at;
    const size_t *first_entry = n->system->first_entry, rows = n->system->rows;
    const double *weights = n->matrix + r * n->stride + n->left;
    const bw_interval *slopes = n->slopes;
    bw_interval *row = n->row, sum = bw_point(0);
    memset(row, 0, n->problem->shape.variables * sizeof *row);
    for (size_t k = 0; k < rows; k++) {
        const double weight = weights[k];
        if (weight == 0)
            continue;
        if (!(fabs(weight) < 1e150))
            return bw_entire();
        sum = bw_add(sum, bw_scale(weight, n->misses[k]));
        for (size_t e = first_entry[k], end = first_entry[k + 1]; e < end; e++)
            row[entries[e].variable] =
                bw_add(row[entries[e].variable], bw_scale(weight, slopes[e]));
    }
    return sum;
}

static void measure_uncertainties(bw_newton *n)
{
    for (size_t r = 0; r < n->system->rows; r++) {
        double uncertainty = 0;
        BW_EACH_SLOPE (entry, n->system, r)
            uncertainty += bw_width(n->slopes[entry - n->system->entries.at]) *
                           bw_width(n->offsets[entry->variable]);
        n->uncertainties[r] = 0.25 * uncertainty;
    }
}

/* A guess in floating point, for a small part of the cost of the row: whether the widths of the
 * slopes hide all that it could say, even at the ends of its variable. */
static bool is_too_uncertain(const bw_newton *n, size_t r)
{
    const double *row = n->matrix + r * n->stride, *weights = row + n->left;
    double uncertainty = 0, miss = 0;
    for (size_t k = 0; k < n->system->rows; k++) {
        uncertainty += fabs(weights[k]) * n->uncertainties[k];
        miss += weights[k] * n->misses[k].hi;
    }
    return uncertainty >
           1.1 * (fabs(miss) + fabs(row[n->solved[r]]) * bw_magnitude(n->offsets[n->solved[r]]));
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

/* The step of core/newton/sparse.h, from the offsets that are set. */
static bw_newton_result step_sparsely(bw_newton *n, const bw_box *box, const bw_box *centre,
                                      bool is_for_proof, bw_interval *image)
{
    const bw_interval *offsets =
        bw_sparse_image(&n->sparse, &(bw_sparse_task){n->system, n->slopes, n->misses, n->offsets,
                                                      is_for_proof, n->interruptible});
    bool is_inside = true;
    for (size_t r = 0; r < n->system->rows; r++) {
        const size_t solved = n->solved[r];
        image[solved] = bw_add(centre->x[solved], offsets[r]);
        is_inside &= is_strictly_inside(image[solved], box->x[solved]);
        if (bw_is_empty(bw_meet(box->x[solved], image[solved])))
            return BW_NEWTON_EMPTY;
    }
    return is_inside ? BW_NEWTON_UNIQUE : BW_NEWTON_UNSURE;
}

/* A solution x has C f(c) + C J (x - c) = 0 for some J within the slopes. One sweep of
 * Gauss-Seidel solves that. If each variable lands strictly inside the box, C J is regular and
 * Brouwer's theorem gives a solution. With `may_skip`, rows that promise nothing leave their
 * variables as they are, until one row has gained. */
static bw_newton_result sweep(bw_newton *n, const bw_box *box, const bw_box *centre, bool may_skip,
                              bw_interval *image)
{
    set_offsets(n, box, centre, image);
    if (n->is_sparse)
        return step_sparsely(n, box, centre, !may_skip, image);
    bool is_inside = true, is_idle = may_skip;
    if (may_skip)
        measure_uncertainties(n);
    for (size_t r = 0; r < n->system->rows; r++) {
        const size_t solved = n->solved[r];
        if ((is_idle && is_too_uncertain(n, r)) ||
            bw_is_interrupted(n->interruptible, n->system->entries.count)) {
            is_inside = false;
            continue;
        }
        bw_interval sum = combine(n, r);
        for (size_t v = 0; v < n->problem->shape.variables; v++)
            if (v != solved && bw_magnitude(n->row[v]) != 0)
                sum = bw_add(sum, bw_mul(n->row[v], n->offsets[v]));
        const bw_interval offset = solve_row(sum, n->row[solved]);
        image[solved] = bw_add(centre->x[solved], offset);
        is_inside &= is_strictly_inside(image[solved], box->x[solved]);
        is_idle &= bw_is_subset(n->offsets[solved], offset);
        n->offsets[solved] = bw_meet(n->offsets[solved], offset);
        if (bw_is_empty(n->offsets[solved]) || bw_is_empty(bw_meet(box->x[solved], image[solved])))
            return BW_NEWTON_EMPTY;
    }
    return is_inside ? BW_NEWTON_UNIQUE : BW_NEWTON_UNSURE;
}

bw_newton_result bw_newton_step(bw_newton *n, const bw_box *box, const bw_box *centre,
                                bw_interval *image)
{
    return sweep(n, box, centre, false, image);
}

bw_newton_result bw_newton_step_pinned(bw_newton *n, const bw_box *box, const bw_box *centre,
                                       bw_interval *image)
{
    const size_t rows = n->system->rows, variables = n->problem->shape.variables;
    set_offsets(n, box, centre, image);
    for (size_t v = 0; v < variables; v++)
        image[v] = centre->x[v];
    if (n->is_sparse) {
        for (size_t v = 0; v < variables; v++)
            n->offsets[v] = n->sparse.column_of[v] < 0 ? bw_point(0) : n->offsets[v];
        return step_sparsely(n, box, centre, true, image) == BW_NEWTON_UNIQUE ? BW_NEWTON_UNIQUE
                                                                              : BW_NEWTON_UNSURE;
    }
    bool is_inside = true;
    for (size_t r = 0; r < rows; r++) {
        const size_t solved = n->solved[r];
        bw_interval sum = combine(n, r);
        /* The box has no solution if over all of it the row cannot reach 0. */
        double reach = 0;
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
    bw_enter_frame(p);
    bw_box **centres = bw_borrow_boxes(p, BW_BATCH);
    for (bw_lanes waiting = n->is_available ? lanes : 0; waiting;) {
        bw_box *group[BW_BATCH];
        int lane_of[BW_BATCH], count = bw_newton_next_group(n, p, boxes, &waiting, group, lane_of);
        BW_EACH_LANE (i, bw_newton_evaluate(n, p, group, centres, count)) {
            bw_interval *image = n->image;
            if (!bw_newton_precondition(n, p, group[i], (int)i))
                continue;
            if (sweep(n, group[i], centres[i], true, image) == BW_NEWTON_EMPTY)
                lanes &= ~bw_lane(lane_of[i]);
            else
                bw_box_meet(&n->problem->shape, group[i], image);
        }
    }
    bw_leave_frame(p);
    return lanes;
}
