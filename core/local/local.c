#include "core/local/local.h"

#include <stdlib.h>

/* Shares of the size of a row's terms: how far inside an inequality the search aims, so that a
 * proof has room; the residual at which it stops; and the one that it still accepts. */
#define MARGIN 1e-11
#define CONVERGED 1e-13
#define ACCEPTABLE 1e-9

bool bw_local_init(bw_local *l, const bw_problem *problem)
{
    const bw_shape *shape = &problem->shape;
    const size_t n = shape->variables;
    *l = (bw_local){problem, bw_allocate(1, shape->bytes), .x = bw_allocate(6 * n, sizeof(double)),
                    .reach = INFINITY};
    if (!l->x)
        return false;
    l->scales = l->x + n;
    l->slope = l->scales + n;
    l->last = l->slope + n;
    l->best = l->last + n;
    l->best_slope = l->best + n;
    l->room = bw_allocate(n, sizeof *l->room);
    l->rows = bw_allocate(shape->comparisons, sizeof *l->rows);
    l->coefficients = bw_allocate(problem->first_reader[n], sizeof *l->coefficients);
    return l->at && l->room && l->rows && l->coefficients &&
           BW_RESERVE(l->comparisons, shape->comparisons + 1) &&
           bw_stepper_init(&l->stepper, problem->kernel, n, shape->comparisons);
}

void bw_local_free(bw_local *l)
{
    free(l->at);
    free(l->x);
    free(l->room);
    free(l->rows);
    free(l->coefficients);
    free(l->comparisons.at);
    bw_stepper_free(&l->stepper);
}

static double centre_of(bw_interval x) { return 0.5 * x.hi - 0.5 * x.neg_lo; }

/* At a kink or the end of a root, any finite slope will do. */
static double usable_slope(bw_interval slope)
{
    const double centre = centre_of(bw_meet(bw_between(-1e12, 1e12), slope));
    return bw_is_bounded(slope) && !bw_is_empty(slope) ? centre_of(slope)
           : fabs(centre) <= 1e12                      ? centre
                                                       : 0;
}

static void linearise_row(bw_local *l, size_t index, const bw_interval *outputs,
                          bw_coefficient **next)
{
    const uint32_t c = l->comparisons.at[index];
    const bw_row_place place = l->problem->calculus.places[c];
    const bw_condition *condition = &l->problem->conditions[c];
    const double value = centre_of(outputs[place.row]);
    bw_linear_row *row = &l->rows[index];
    row->first = *next;
    double size = fabs(value) + 1e13 * bw_width(outputs[place.row]) + 1e-100, reach = 0;
    BW_EACH_SLOPE (entry, place.jacobian, place.row) {
        const uint32_t v = entry->variable;
        const double slope = usable_slope(bw_slope(entry, outputs));
        size += fabs(slope * l->x[v]);
        reach += fabs(slope * l->scales[v]);
        if (l->scales[v] > 0 && slope != 0)
            *(*next)++ = (bw_coefficient){v, slope * l->scales[v]};
    }
    row->end = *next;
    size += 1e-3 * reach;
    const bw_interval goal = condition->is_equation ? bw_point(centre_of(condition->goal.possible))
                                                    : condition->goal.possible;
    const double margin = condition->is_equation ? 0 : MARGIN * size,
                 miss = bw_max(bw_lo(goal) - value, value - goal.hi);
    row->lo = bw_lo(goal) - value + margin;
    row->hi = condition->is_equation ? row->lo : goal.hi - value - margin;
    row->tolerance = 0.1 * CONVERGED * size;
    l->violation = bw_max(miss / size, l->violation);
    l->has_margin &= condition->is_equation || miss < -0.5 * margin || row->first == row->end;
}

static bool evaluate(bw_local *l, bw_propagator *p, bw_row_place place, const bw_jacobian **last)
{
    if (place.jacobian != *last)
        l->problem->kernel->evaluate(&p->scratch, &place.jacobian->slopes, &l->at, 1, p->outputs);
    *last = place.jacobian;
    return bw_is_bounded(p->outputs[place.row]) && !bw_is_empty(p->outputs[place.row]);
}

bool bw_local_linearise(bw_local *l, bw_propagator *p)
{
    const bw_problem *problem = l->problem;
    for (size_t v = 0; v < problem->shape.variables; v++)
        if (!problem->discrete_of[v])
            l->at->x[v] = bw_point(l->x[v]);
    l->evaluations++;
    l->violation = 0;
    l->has_margin = true;
    bw_coefficient *next = l->coefficients;
    const bw_jacobian *last = NULL;
    for (size_t i = 0; i < l->comparisons.count; i++) {
        if (!evaluate(l, p, problem->calculus.places[l->comparisons.at[i]], &last))
            return false;
        linearise_row(l, i, p->outputs, &next);
    }
    if (!problem->model->is_lifted)
        return true;
    const bw_row_place place = problem->calculus.places[problem->shape.comparisons - 1];
    if (!place.jacobian || !evaluate(l, p, place, &last))
        return false;
    l->objective = centre_of(p->outputs[0]);
    memset(l->slope, 0, problem->shape.variables * sizeof *l->slope);
    BW_EACH_SLOPE (entry, place.jacobian, 0)
        l->slope[entry->variable] =
            usable_slope(bw_slope(entry, p->outputs)) * l->scales[entry->variable];
    return true;
}

/* Takes the step nearest to `stride` times the way down the objective. Returns its largest move,
 * relative to the variable's size. */
static double take_step(bw_local *l, double stride)
{
    bw_stepper *s = &l->stepper;
    for (size_t v = 0; v < s->variables; v++) {
        const double per_unit = l->scales[v] > 0 ? 1 / l->scales[v] : 0;
        s->step[v] = stride > 0 ? -stride * l->slope[v] : 0;
        s->lo[v] = per_unit > 0 ? (bw_lo(l->room[v]) - l->x[v]) * per_unit : 0;
        s->hi[v] = per_unit > 0 ? (l->room[v].hi - l->x[v]) * per_unit : 0;
    }
    for (size_t v = 0; v < s->variables && l->reach < INFINITY; v++) {
        s->lo[v] = bw_max(s->lo[v], -l->reach);
        s->hi[v] = bw_min(s->hi[v], l->reach);
    }
    bw_find_step(s, l->rows, l->comparisons.count);
    double largest = 0;
    for (size_t v = 0; v < s->variables; v++) {
        l->last[v] = l->x[v];
        if (!(l->scales[v] > 0 && fabs(s->step[v]) > 0))
            continue;
        const double moved = s->step[v] <= s->lo[v] && s->lo[v] > -l->reach ? bw_lo(l->room[v])
                             : s->step[v] >= s->hi[v] && s->hi[v] < l->reach
                                 ? l->room[v].hi
                                 : l->x[v] + s->step[v] * l->scales[v];
        l->x[v] =
            bw_min(bw_max(moved, bw_max(bw_lo(l->room[v]), -1e300)), bw_min(l->room[v].hi, 1e300));
        largest =
            bw_max(fabs(l->x[v] - l->last[v]) / (fabs(l->x[v]) + 1e-3 * l->scales[v]), largest);
    }
    return largest;
}

/* Backs off toward the last point while this one is undefined. */
static bool arrive(bw_local *l, bw_propagator *p)
{
    for (int tries = 0; !bw_local_linearise(l, p); tries++) {
        if (tries == 4)
            return false;
        for (size_t v = 0; v < l->problem->shape.variables; v++)
            l->x[v] = l->x[v] == l->last[v] ? l->x[v] : 0.5 * l->x[v] + 0.5 * l->last[v];
    }
    return true;
}

static bool converge(bw_local *l, bw_propagator *p, int most_steps)
{
    for (int steps = 0; !(l->violation <= CONVERGED && l->has_margin) && steps < most_steps;
         steps++) {
        const double move = take_step(l, 0);
        if (!arrive(l, p))
            return false;
        if (move < 1e-14)
            break;
    }
    return l->violation <= ACCEPTABLE;
}

bool bw_local_project(bw_local *l, bw_propagator *p)
{
    return bw_local_linearise(l, p) && converge(l, p, 25);
}

/* Linear rows that clash, or nearly so, send a step far off. So each step is kept short, and the
 * rows that it cannot meet are left out of it. */
void bw_local_approach(bw_local *l, bw_propagator *p)
{
    enum { STEPS = 30 };
    const size_t n = l->problem->shape.variables;
    size_t fewest = SIZE_MAX;
    memcpy(l->best, l->x, n * sizeof *l->x);
    for (int step = 0; step < STEPS && (step ? arrive(l, p) : bw_local_linearise(l, p)); step++) {
        size_t missed = 0;
        for (size_t i = 0; i < l->comparisons.count; i++)
            missed += bw_max(l->rows[i].lo, -l->rows[i].hi) > 1e8 * l->rows[i].tolerance;
        if (missed < fewest)
            memcpy(l->best, l->x, n * sizeof *l->x);
        fewest = missed < fewest ? missed : fewest;
        l->reach = pow(0.85, step);
        take_step(l, 0);
    }
    l->reach = INFINITY;
    memcpy(l->x, l->best, n * sizeof *l->x);
}

static double squared_length(const double *x, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += x[i] * x[i];
    return sum;
}

/* The stride of Barzilai and Borwein, from how the slope changed along the last step. Where the
 * objective is flat along it, constraints are what bends the path, and the stride just grows. */
static double next_stride(const bw_local *l, double stride)
{
    double moved = 0, bend = 0;
    for (size_t v = 0; v < l->problem->shape.variables; v++) {
        const double step = l->scales[v] > 0 ? (l->x[v] - l->best[v]) / l->scales[v] : 0;
        moved += step * step;
        bend += step * (l->slope[v] - l->best_slope[v]);
    }
    return bend > 0 ? bw_min(moved / bend, 100 * stride) : 6 * stride;
}

void bw_local_descend(bw_local *l, bw_propagator *p, double rival, double tolerance)
{
    enum { MOST_STEPS = 60, PATIENCE = 3 };
    const size_t n = l->problem->shape.variables;
    double stride = 0.2 / sqrt(squared_length(l->slope, n));
    for (int steps = 0, misses = 0; steps < MOST_STEPS && misses < PATIENCE && stride < INFINITY;
         steps++) {
        const double before = l->objective;
        memcpy(l->best, l->x, n * sizeof *l->x);
        memcpy(l->best_slope, l->slope, n * sizeof *l->x);
        if (take_step(l, stride) < 1e-10) {
            memcpy(l->x, l->best, n * sizeof *l->x);
            return;
        }
        if (arrive(l, p) && converge(l, p, 8) && l->objective < before) {
            const double gain = before - l->objective;
            misses = gain > tolerance && gain > 0.05 * (l->objective - rival) ? 0 : misses + 1;
            stride = next_stride(l, stride);
            continue;
        }
        memcpy(l->x, l->best, n * sizeof *l->x);
        bw_local_linearise(l, p);
        stride /= 6;
        misses += steps % 2;
    }
}
