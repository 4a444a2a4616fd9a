#include "core/linalg/simplex.h"

#include <stdlib.h>
#include <string.h>

#define SMALLEST_PIVOT 1e-9
#define FEASIBLE_WITHIN 1e-7

static bool tableau_init(bw_tableau *t, size_t rows, size_t stride)
{
    *t = (bw_tableau){bw_allocate(rows * stride, sizeof(double)),
                      bw_allocate(rows, sizeof(uint32_t)), bw_allocate(stride, sizeof(uint32_t))};
    return t->table && t->basic && t->nonbasic;
}

bool bw_simplex_init(bw_simplex *lp, bw_isa isa, size_t most_rows, size_t columns)
{
    const size_t stride = bw_row_length(columns);
    *lp = (bw_simplex){bw_dense_for(isa),
                       bw_pivoting_for(isa),
                       0,
                       columns,
                       stride,
                       .matrix = bw_allocate(most_rows * stride, sizeof(double))};
    lp->ranges = bw_allocate(stride + most_rows, sizeof *lp->ranges);
    lp->is_attained = bw_allocate(stride + most_rows, sizeof *lp->is_attained);
    if (!(lp->costs = bw_allocate(5 * stride + 2 * most_rows, sizeof(double))))
        return false;
    lp->values = lp->costs + stride;
    lp->others = lp->values + stride;
    lp->above = lp->others + stride;
    lp->below = lp->above + stride;
    lp->multipliers = lp->below + stride;
    lp->basic_values = lp->multipliers + most_rows;
    return lp->matrix && lp->ranges && lp->is_attained &&
           tableau_init(&lp->start, most_rows, stride) &&
           tableau_init(&lp->work, most_rows, stride);
}

void bw_simplex_free(bw_simplex *lp)
{
    void *arrays[] = {lp->matrix,      lp->ranges,       lp->is_attained,    lp->costs,
                      lp->start.table, lp->start.basic,  lp->start.nonbasic, lp->work.table,
                      lp->work.basic,  lp->work.nonbasic};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

/* `to` may be `from`. */
static void pivot(bw_simplex *lp, bw_tableau *to, const bw_tableau *from, size_t row, size_t column)
{
    if (to != from) {
        memcpy(to->basic, from->basic, lp->rows * sizeof *to->basic);
        memcpy(to->nonbasic, from->nonbasic, lp->stride * sizeof *to->nonbasic);
    }
    lp->pivoting->exchange(to->table, from->table, lp->rows, lp->stride, row, column);
    const uint32_t entering = to->nonbasic[column];
    to->nonbasic[column] = to->basic[row];
    to->basic[row] = entering;
}

void bw_simplex_start(bw_simplex *lp, size_t leading)
{
    bw_tableau *t = &lp->start;
    memcpy(t->table, lp->matrix, lp->rows * lp->stride * sizeof *t->table);
    memset(lp->is_attained, 0, lp->stride * sizeof *lp->is_attained);
    for (uint32_t j = 0; j < lp->stride; j++)
        t->nonbasic[j] = j;
    for (uint32_t i = 0; i < lp->rows; i++)
        t->basic[i] = (uint32_t)lp->stride + i;
    for (size_t j = 0; j < leading; j++) {
        size_t best = lp->rows;
        double best_size = 0;
        for (size_t i = 0; i < lp->rows; i++) {
            /* A narrow row says more about the column than a wide one. */
            const double entry = fabs(t->table[i * lp->stride + j]);
            const double size = entry / (bw_width(lp->ranges[t->basic[i]]) + 0.1);
            if (t->basic[i] >= lp->stride && entry > SMALLEST_PIVOT * SMALLEST_PIVOT &&
                size > best_size) {
                best = i;
                best_size = size;
            }
        }
        if (best < lp->rows)
            pivot(lp, t, t, best, j);
    }
}

/* An upper bound of y (ranges of the rows) + (c - y A) z. The multipliers y of the nonbasic rows
 * are scale * combination. `weight` is one more multiplier if `variable` is a row, else its entry
 * of c. */
static double rigorous_maximum(bw_simplex *lp, const bw_tableau *t, const double *combination,
                               double scale, size_t variable, double weight)
{
    double bound = 0;
    memset(lp->above, 0, 2 * lp->stride * sizeof(double));
    memset(lp->multipliers, 0, lp->rows * sizeof(double));
    for (size_t j = 0; j < lp->columns; j++)
        if (t->nonbasic[j] >= lp->stride)
            lp->multipliers[t->nonbasic[j] - lp->stride] = scale * combination[j];
    if (variable >= lp->stride) {
        lp->multipliers[variable - lp->stride] = weight;
    } else {
        lp->above[variable] = weight;
        lp->below[variable] = -weight;
    }
    for (size_t i = 0; i < lp->rows; i++) {
        const double y = lp->multipliers[i];
        if (y == 0)
            continue;
        if (!(fabs(y) < 1e100))
            return INFINITY;
        bound += bw_scale(y, lp->ranges[lp->stride + i]).hi;
        lp->dense->add_scaled(lp->above, -y, lp->matrix + i * lp->stride, lp->stride);
        lp->dense->add_scaled(lp->below, y, lp->matrix + i * lp->stride, lp->stride);
    }
    for (size_t j = 0; j < lp->columns; j++) {
        const double most = lp->above[j], neg_least = lp->below[j];
        const bw_interval z = lp->ranges[j];
        bound += bw_max(bw_max(most * z.hi, neg_least * z.neg_lo),
                        bw_max(most * -z.neg_lo, -neg_least * z.hi));
    }
    return bound;
}

/* The basic variable that is furthest outside its range, other than the objective. The excess is
 * positive above the range. */
static double worst_excess(const bw_simplex *lp, const bw_tableau *t, size_t objective, size_t *row)
{
    lp->dense->multiply(lp->basic_values, t->table, lp->rows, lp->stride, lp->values);
    double worst = FEASIBLE_WITHIN;
    size_t found = lp->rows;
    for (size_t i = 0; i < lp->rows; i++) { /* with no branch, since none could be predicted */
        const bw_interval range = lp->ranges[t->basic[i]];
        const double value = lp->basic_values[i];
        const double size =
            bw_max(value - range.hi, -value - range.neg_lo) * (t->basic[i] != objective);
        found += (i - found) & -(size_t)(size > worst);
        worst = bw_max(size, worst);
    }
    *row = found;
    return found == lp->rows
               ? 0
               : copysign(worst, lp->basic_values[found] - bw_lo(lp->ranges[t->basic[found]]));
}

static void put_at_bound(bw_simplex *lp, size_t column, bw_interval range, bool is_upper)
{
    const double bounds[2] = {bw_lo(range), range.hi};
    lp->values[column] = bounds[is_upper];
    lp->others[column] = bounds[!is_upper];
}

static void set_objective(bw_simplex *lp, size_t column, double sign)
{
    const bw_tableau *t = &lp->start;
    memset(lp->costs, 0, lp->stride * sizeof *lp->costs);
    if (t->nonbasic[column] == column)
        lp->costs[column] = sign;
    for (size_t i = 0; i < lp->rows; i++)
        if (t->basic[i] == column)
            lp->dense->add_scaled(lp->costs, sign, t->table + i * lp->stride, lp->stride);
    for (size_t j = 0; j < lp->columns; j++)
        put_at_bound(lp, j, lp->ranges[t->nonbasic[j]], lp->costs[j] > 0);
}

/* No bound can be narrowed that a point of the program lies on. */
static void note_attained_bounds(bw_simplex *lp, const bw_tableau *t)
{
    for (size_t j = 0; j < lp->columns; j++)
        lp->is_attained[t->nonbasic[j]][lp->values[j] > lp->others[j]] = true;
}

/* The row cannot reach its range: its own equation, with the nonbasic rows, shows
 * a contradiction. */
static bool is_refuted_by(bw_simplex *lp, const bw_tableau *t, size_t row, double excess)
{
    const double sign = excess > 0 ? -1 : 1;
    const size_t variable = t->basic[row];
    const double *combination = t->table + row * lp->stride;
    if (variable >= lp->stride)
        return rigorous_maximum(lp, t, combination, sign, variable, -sign) < 0;
    const double most = rigorous_maximum(lp, t, combination, sign, variable, sign);
    return most < -bw_scale(sign, lp->ranges[variable]).neg_lo;
}

/* Narrows one end of a column's range, and returns the last tableau; NULL if there is no solution.
 * A gain below `least_share` of the range is not worth its proof. */
static bw_tableau *optimise(bw_simplex *lp, size_t column, bool is_upper, size_t most_pivots,
                            double least_share)
{
    const double sign = is_upper ? 1 : -1;
    bw_interval *range = &lp->ranges[column];
    double *end = is_upper ? &range->hi : &range->neg_lo;
    bw_tableau *t = &lp->start;
    set_objective(lp, column, sign);
    /* Every step lowers the maximum, so stopping early only leaves it loose. */
    for (size_t step = 0, row = 0; step < most_pivots; step++) {
        const double excess = worst_excess(lp, t, column, &row);
        if (excess == 0) {
            if (lp->dense->dot(lp->costs, lp->values, lp->stride) <= *end)
                note_attained_bounds(lp, t);
            break;
        }
        const bw_ratio_test test = {t->table + row * lp->stride,
                                    lp->costs,
                                    lp->values,
                                    lp->others,
                                    lp->above,
                                    lp->stride,
                                    excess,
                                    FEASIBLE_WITHIN,
                                    SMALLEST_PIVOT * fabs(excess)};
        const size_t entering = lp->pivoting->long_step(&test);
        if (entering == lp->stride) {
            if (is_refuted_by(lp, t, row, excess))
                return NULL;
            break;
        }
        put_at_bound(lp, entering, lp->ranges[t->basic[row]], excess > 0);
        pivot(lp, &lp->work, t, row, entering);
        t = &lp->work;
        const double cost = lp->costs[entering], *solved = t->table + row * lp->stride;
        lp->dense->add_scaled(lp->costs, cost, solved, lp->stride);
        lp->costs[entering] = cost * solved[entering];
    }
    if (lp->dense->dot(lp->costs, lp->values, lp->stride) < *end - least_share * bw_width(*range))
        *end = bw_min(rigorous_maximum(lp, t, lp->costs, 1, column, sign), *end);
    return bw_is_empty(*range) ? NULL : t;
}

bool bw_simplex_narrow(bw_simplex *lp, size_t column, bool is_upper)
{
    enum { MOST_PIVOTS = 12 };
    return lp->is_attained[column][is_upper] ||
           optimise(lp, column, is_upper, MOST_PIVOTS, 1e-3) != NULL;
}

bool bw_simplex_bound(bw_simplex *lp, size_t column, bool is_upper)
{
    return optimise(lp, column, is_upper, 20 + 3 * lp->rows, 0) != NULL;
}

bool bw_simplex_solve(bw_simplex *lp, size_t column, bool is_upper)
{
    const bw_tableau *t = optimise(lp, column, is_upper, 20 + 3 * lp->rows, 0);
    if (!t)
        return false;
    memset(lp->multipliers, 0, lp->rows * sizeof(double));
    for (size_t j = 0; j < lp->columns; j++)
        if (t->nonbasic[j] < lp->stride)
            lp->above[t->nonbasic[j]] = lp->values[j];
        else
            lp->multipliers[t->nonbasic[j] - lp->stride] = lp->costs[j];
    for (size_t i = 0; i < lp->rows; i++)
        if (t->basic[i] < lp->stride)
            lp->above[t->basic[i]] =
                lp->dense->dot(t->table + i * lp->stride, lp->values, lp->stride);
    return true;
}
