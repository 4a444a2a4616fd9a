#include "core/linear/simplex.h"

#include <stdlib.h>

#define SMALLEST_PIVOT 1e-9
#define FEASIBLE_WITHIN 1e-7

struct bw_breakpoint {
    double ratio, gain;
    uint32_t column;
};

static bool tableau_init(bw_tableau *t, size_t rows, size_t stride)
{
    *t = (bw_tableau){bw_allocate(rows * stride, sizeof(double)),
                      bw_allocate(rows, sizeof(uint32_t)), bw_allocate(stride, sizeof(uint32_t))};
    return t->table && t->basic && t->nonbasic;
}

bool bw_simplex_init(bw_simplex *lp, const bw_kernel *kernel, size_t most_rows, size_t columns)
{
    const size_t stride = bw_row_length(columns);
    *lp = (bw_simplex){kernel, 0, columns, stride,
                       .matrix = bw_allocate(most_rows * stride, sizeof(double))};
    lp->ranges = bw_allocate(stride + most_rows, sizeof *lp->ranges);
    lp->breakpoints = bw_allocate(stride, sizeof *lp->breakpoints);
    if (!(lp->costs = bw_allocate(4 * stride + most_rows, sizeof(double))))
        return false;
    lp->values = lp->costs + stride;
    lp->above = lp->values + stride;
    lp->below = lp->above + stride;
    lp->multipliers = lp->below + stride;
    return lp->matrix && lp->ranges && lp->breakpoints &&
           tableau_init(&lp->start, most_rows, stride) &&
           tableau_init(&lp->work, most_rows, stride);
}

void bw_simplex_free(bw_simplex *lp)
{
    void *arrays[] = {lp->matrix,      lp->ranges,       lp->breakpoints,    lp->costs,
                      lp->start.table, lp->start.basic,  lp->start.nonbasic, lp->work.table,
                      lp->work.basic,  lp->work.nonbasic};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

static void substitute(const bw_simplex *lp, double *row, const double *solved, size_t column)
{
    const double factor = row[column];
    if (factor != 0) {
        row[column] = 0;
        lp->kernel->add_scaled(row, factor, solved, lp->stride);
    }
}

static void pivot(bw_simplex *lp, bw_tableau *t, size_t row, size_t column)
{
    double *solved = t->table + row * lp->stride, *old = lp->above;
    const double reciprocal = 1 / solved[column];
    memcpy(old, solved, lp->stride * sizeof *old);
    memset(solved, 0, lp->stride * sizeof *solved);
    lp->kernel->add_scaled(solved, -reciprocal, old, lp->stride);
    solved[column] = reciprocal;
    for (size_t i = 0; i < lp->rows; i++)
        if (i != row)
            substitute(lp, t->table + i * lp->stride, solved, column);
    const uint32_t entering = t->nonbasic[column];
    t->nonbasic[column] = t->basic[row];
    t->basic[row] = entering;
}

void bw_simplex_start(bw_simplex *lp, size_t leading)
{
    bw_tableau *t = &lp->start;
    memcpy(t->table, lp->matrix, lp->rows * lp->stride * sizeof *t->table);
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
            pivot(lp, t, best, j);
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
        lp->kernel->add_scaled(lp->above, -y, lp->matrix + i * lp->stride, lp->stride);
        lp->kernel->add_scaled(lp->below, y, lp->matrix + i * lp->stride, lp->stride);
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
    double worst = 0;
    for (size_t i = 0; i < lp->rows; i++) {
        const bw_interval range = lp->ranges[t->basic[i]];
        const double value = lp->kernel->dot(t->table + i * lp->stride, lp->values, lp->stride);
        const double excess = value - bw_min(bw_max(value, bw_lo(range)), range.hi);
        if (fabs(excess) > bw_max(fabs(worst), FEASIBLE_WITHIN) && t->basic[i] != objective) {
            worst = excess;
            *row = i;
        }
    }
    return worst;
}

static void flip(bw_simplex *lp, const bw_tableau *t, size_t column)
{
    const bw_interval range = lp->ranges[t->nonbasic[column]];
    lp->values[column] = lp->values[column] == range.hi ? bw_lo(range) : range.hi;
}

/* The long-step ratio test: flips the cheapest columns to their other bounds while the excess
 * lasts, and returns the one that ends it, or `columns` if none does. */
static size_t choose_entering(bw_simplex *lp, const bw_tableau *t, const double *row, double excess)
{
    struct bw_breakpoint *points = lp->breakpoints;
    size_t count = 0;
    const double direction = excess > 0 ? 1 : -1;
    for (uint32_t j = 0; j < lp->columns; j++) {
        const bw_interval range = lp->ranges[t->nonbasic[j]];
        const double gain = direction * row[j] * (2 * lp->values[j] + range.neg_lo - range.hi);
        points[count] = (struct bw_breakpoint){0, gain, j};
        count += gain > SMALLEST_PIVOT * fabs(excess);
    }
    for (size_t k = 0; k < count; k++) /* the small addition breaks ties toward large pivots */
        points[k].ratio = (fabs(lp->costs[points[k].column]) + 1e-30) / fabs(row[points[k].column]);
    for (double left = fabs(excess); count; count--) {
        size_t cheapest = 0;
        double least = points[0].ratio;
        for (size_t k = 1; k < count; k++) {
            cheapest = points[k].ratio < least ? k : cheapest;
            least = bw_min(points[k].ratio, least);
        }
        const struct bw_breakpoint point = points[cheapest];
        left -= point.gain;
        if (left <= FEASIBLE_WITHIN)
            return point.column;
        flip(lp, t, point.column);
        points[cheapest] = points[count - 1];
    }
    return lp->columns;
}

static void set_objective(bw_simplex *lp, size_t column, double sign)
{
    const bw_tableau *t = &lp->start;
    memset(lp->costs, 0, lp->stride * sizeof *lp->costs);
    if (t->nonbasic[column] == column)
        lp->costs[column] = sign;
    for (size_t i = 0; i < lp->rows; i++)
        if (t->basic[i] == column)
            lp->kernel->add_scaled(lp->costs, sign, t->table + i * lp->stride, lp->stride);
    for (size_t j = 0; j < lp->columns; j++) {
        const bw_interval range = lp->ranges[t->nonbasic[j]];
        lp->values[j] = lp->costs[j] > 0 ? range.hi : bw_lo(range);
    }
}

static bw_tableau *working_copy(bw_simplex *lp)
{
    memcpy(lp->work.table, lp->start.table, lp->rows * lp->stride * sizeof(double));
    memcpy(lp->work.basic, lp->start.basic, lp->rows * sizeof(uint32_t));
    memcpy(lp->work.nonbasic, lp->start.nonbasic, lp->stride * sizeof(uint32_t));
    return &lp->work;
}

/* The row cannot reach its range: its own equation, with the nonbasic rows, shows a contradiction.
 */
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
        if (excess == 0)
            break;
        const size_t entering = choose_entering(lp, t, t->table + row * lp->stride, excess);
        if (entering == lp->columns) {
            if (is_refuted_by(lp, t, row, excess))
                return NULL;
            break;
        }
        t = step ? t : working_copy(lp);
        lp->values[entering] =
            excess > 0 ? lp->ranges[t->basic[row]].hi : bw_lo(lp->ranges[t->basic[row]]);
        pivot(lp, t, row, entering);
        substitute(lp, lp->costs, t->table + row * lp->stride, entering);
    }
    if (lp->kernel->dot(lp->costs, lp->values, lp->stride) < *end - least_share * bw_width(*range))
        *end = bw_min(rigorous_maximum(lp, t, lp->costs, 1, column, sign), *end);
    return bw_is_empty(*range) ? NULL : t;
}

bool bw_simplex_narrow(bw_simplex *lp, size_t column, bool is_upper)
{
    enum { MOST_PIVOTS = 12 };
    return optimise(lp, column, is_upper, MOST_PIVOTS, 1e-3) != NULL;
}

bool bw_simplex_minimise(bw_simplex *lp, size_t column)
{
    const bw_tableau *t = optimise(lp, column, false, 20 + 3 * lp->rows, 0);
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
                lp->kernel->dot(t->table + i * lp->stride, lp->values, lp->stride);
    return true;
}
