#include "core/local/damped.h"

#include <stdlib.h>

void bw_damper_free(bw_damper *d)
{
    bw_factors_free(d->factors);
    bw_sparse_free(&d->system);
    free(d->side);
    free(d->row_of);
    *d = (bw_damper){0};
}

/* The system has a row and a column for each variable, and then for each comparison. */
static bool clear_system(bw_damper *d, const bw_problem *problem)
{
    const size_t n = problem->shape.variables, size = n + problem->shape.comparisons;
    return bw_sparse_reset(&d->system, size, size, size + problem->first_reader[n]);
}

/* Orders the elimination once, for all the entries that any search may have. */
static bool prepare(bw_damper *d, const bw_problem *problem)
{
    const size_t n = problem->shape.variables, m = problem->shape.comparisons;
    if (d->factors)
        return true;
    bw_damper_free(d);
    d->side = bw_allocate(2 * n + 3 * m, sizeof(double));
    d->row_of = bw_allocate(m, sizeof *d->row_of);
    if (!d->side || !d->row_of || !clear_system(d, problem))
        return false;
    d->wanted = d->side + n + m;
    d->values = d->wanted + n;
    d->rates = d->values + m;
    for (size_t v = 0; v < n; v++) {
        bw_sparse_add_row(&d->system);
        for (size_t k = problem->first_reader[v]; k < problem->first_reader[v + 1]; k++)
            bw_sparse_add_entry(&d->system, n + problem->readers[k], 1);
    }
    for (size_t c = 0; c < m; c++)
        bw_sparse_add_row(&d->system);
    return (d->factors = bw_ldl_create(&d->system));
}

/* How far a value lies above the range; negative if it lies below. */
static double excess(double value, double lo, double hi)
{
    return bw_max(value - hi, 0) + bw_min(value - lo, 0);
}

static double row_excess(const bw_linear_row *row, double value)
{
    return row->weight * excess(value, row->lo, row->hi);
}

/* `step` and `values` are NULL for a step of 0. */
static double squared_misses(const bw_least_squares *t, const bw_stepper *s, const double *step,
                             const double *values)
{
    double sum = 0;
    for (size_t r = 0; r < t->count; r++) {
        const double miss = row_excess(&t->rows[r], values ? values[r] : 0);
        sum += miss * miss;
    }
    for (size_t v = 0; v < s->variables; v++) {
        const double miss = excess(step ? step[v] : 0, s->lo[v], s->hi[v]);
        sum += t->stiffness[v] * miss * miss;
    }
    return sum;
}

double bw_squared_misses(const bw_least_squares *t, const bw_stepper *s)
{
    return squared_misses(t, s, NULL, NULL);
}

/* With A the weighted rows that are missed, and D the damping plus 1 for each missed bound, the
 * normal equations are (D + A'A) x = b - A'e. They are solved as [D A'; A -1] (x, y) = (b, -e),
 * which stays sparse even where a row reads every variable. */
static bool solve_for_missed(bw_damper *d, const bw_least_squares *t, const bw_stepper *s,
                             double damping)
{
    const size_t n = s->variables, m = t->problem->shape.comparisons;
    if (!clear_system(d, t->problem))
        return false;
    for (size_t v = 0; v < n; v++) {
        const double miss = excess(s->step[v], s->lo[v], s->hi[v]);
        bw_sparse_add_row(&d->system);
        bw_sparse_add_entry(&d->system, v, damping + t->stiffness[v] * (miss != 0));
        d->side[v] = damping * (d->wanted[v] - s->step[v]) - t->stiffness[v] * miss;
    }
    memset(d->side + n, 0, m * sizeof *d->side);
    memset(d->row_of, 0, m * sizeof *d->row_of);
    for (size_t r = 0; r < t->count; r++) {
        const bw_linear_row *row = &t->rows[r];
        const double miss = row_excess(&t->rows[r], d->values[r]);
        d->side[n + row->comparison] = -miss;
        d->row_of[row->comparison] = miss != 0 || row->lo == row->hi ? row : NULL;
    }
    for (size_t c = 0; c < m; c++) {
        const bw_linear_row *row = d->row_of[c];
        bw_sparse_add_row(&d->system);
        bw_sparse_add_entry(&d->system, n + c, -1);
        for (const bw_coefficient *k = row ? row->first : NULL; row && k < row->end; k++)
            bw_sparse_add_entry(&d->system, k->variable, row->weight * k->factor);
    }
    if (!bw_factor(d->factors, &d->system))
        return false;
    bw_solve(d->factors, d->side);
    return true;
}

/* Half the derivative of the sum, at this share of the way along the solution. */
static double slope_at(const bw_damper *d, const bw_least_squares *t, const bw_stepper *s,
                       double damping, double share)
{
    double slope = 0;
    for (size_t r = 0; r < t->count; r++)
        slope += row_excess(&t->rows[r], d->values[r] + share * d->rates[r]) * t->rows[r].weight *
                 d->rates[r];
    for (size_t v = 0; v < s->variables; v++) {
        const double step = s->step[v] + share * d->side[v];
        slope +=
            (t->stiffness[v] * excess(step, s->lo[v], s->hi[v]) + damping * (step - d->wanted[v])) *
            d->side[v];
    }
    return slope;
}

/* The sum is convex, so its slope rises. This finds about where the slope turns, by regula falsi
 * with a safeguard. */
static double best_share(const bw_damper *d, const bw_least_squares *t, const bw_stepper *s,
                         double damping)
{
    enum { MOST_TRIES = 12 };
    const double first = slope_at(d, t, s, damping, 0);
    if (!(first < 0))
        return 0;
    double near = 0, far = 1, falling = first, rising = slope_at(d, t, s, damping, 1);
    for (int tries = 0; rising > -0.1 * first && tries < MOST_TRIES; tries++) {
        const double share = near + (far - near) * bw_max(falling / (falling - rising), 0.25),
                     slope = slope_at(d, t, s, damping, share);
        *(slope < 0 ? &near : &far) = share;
        *(slope < 0 ? &falling : &rising) = slope;
    }
    return far;
}

double bw_damped_step(bw_damper *d, const bw_least_squares *t, bw_stepper *s, double damping,
                      int most_rounds)
{
    const size_t n = s->variables;
    if (!prepare(d, t->problem))
        return INFINITY;
    memcpy(d->wanted, s->step, n * sizeof *s->step);
    memset(s->step, 0, n * sizeof *s->step);
    memset(d->values, 0, t->count * sizeof *d->values);
    for (int round = 0; round < most_rounds; round++) {
        if (!solve_for_missed(d, t, s, damping))
            return INFINITY;
        for (size_t r = 0; r < t->count; r++)
            d->rates[r] = bw_row_value(&t->rows[r], d->side);
        const double share = best_share(d, t, s, damping);
        if (share == 0)
            break;
        for (size_t v = 0; v < n; v++)
            s->step[v] += share * d->side[v];
        for (size_t r = 0; r < t->count; r++)
            d->values[r] += share * d->rates[r];
        if (share == 1)
            break;
    }
    const double predicted = squared_misses(t, s, s->step, d->values);
    return predicted < INFINITY ? predicted : INFINITY;
}
