#include "core/local/local.h"

#include <stdlib.h>

#include "core/local/restore.h"

bool bw_workspace_init(bw_workspace *w, const bw_problem *problem)
{
    *w = (bw_workspace){0};
    return bw_stepper_init(&w->stepper, problem->kernel->isa, problem->shape.variables,
                           problem->shape.comparisons);
}

void bw_workspace_free(bw_workspace *w)
{
    bw_stepper_free(&w->stepper);
    bw_damper_free(&w->damper);
    bw_sparse_free(&w->equations);
    free(w->basis.at);
}

bool bw_local_init(bw_local *l, const bw_problem *problem, bw_workspace *workspace)
{
    const bw_shape *shape = &problem->shape;
    const size_t n = shape->variables;
    *l = (bw_local){problem, bw_allocate(1, shape->bytes), .x = bw_allocate(7 * n, sizeof(double)),
                    .reach = INFINITY, .workspace = workspace};
    if (!l->x)
        return false;
    l->scales = l->x + n;
    l->slope = l->scales + n;
    l->last = l->slope + n;
    l->best = l->last + n;
    l->best_slope = l->best + n;
    l->stiffness = l->best_slope + n;
    l->room = bw_allocate(n, sizeof *l->room);
    l->rows = bw_allocate(shape->comparisons, sizeof *l->rows);
    l->coefficients = bw_allocate(problem->first_reader[n], sizeof *l->coefficients);
    return l->at && l->room && l->rows && l->coefficients &&
           BW_RESERVE(l->comparisons, shape->comparisons + 1);
}

void bw_local_free(bw_local *l)
{
    free(l->at);
    free(l->x);
    free(l->room);
    free(l->rows);
    free(l->coefficients);
    free(l->comparisons.at);
}

void bw_local_copy(bw_local *copy, const bw_local *l)
{
    const size_t n = l->problem->shape.variables;
    bw_box_copy(&l->problem->shape, copy->at, l->at);
    memcpy(copy->x, l->x, n * sizeof *l->x);
    memcpy(copy->scales, l->scales, n * sizeof *l->scales);
    memcpy(copy->room, l->room, n * sizeof *l->room);
    copy->comparisons.count = l->comparisons.count;
    memcpy(copy->comparisons.at, l->comparisons.at,
           l->comparisons.count * sizeof *l->comparisons.at);
    copy->misses = l->misses;
}

/* Far from a solution, Newton's full step often leaves the bounds although a part of it would
 * not. This finds a step that removes that part of each miss. */
static bool find_partial_step(bw_local *l)
{
    enum { PARTS = 4 }; /* a power of two, so that a step still ends exactly on a bound */
    bw_stepper *s = &l->workspace->stepper;
    for (size_t v = 0; v < s->variables; v++) {
        s->step[v] = 0;
        s->lo[v] *= PARTS;
        s->hi[v] *= PARTS;
    }
    const bool meets_all = bw_find_step(s, l->rows, l->comparisons.count);
    for (size_t v = 0; v < s->variables; v++) {
        s->step[v] /= PARTS;
        s->lo[v] /= PARTS;
        s->hi[v] /= PARTS;
    }
    return meets_all;
}

void bw_local_frame_step(bw_local *l, double stride)
{
    bw_stepper *s = &l->workspace->stepper;
    for (size_t v = 0; v < s->variables; v++) {
        const double per_unit = l->scales[v] > 0 ? 1 / l->scales[v] : 0;
        s->step[v] = stride > 0 ? -stride * l->slope[v] : 0;
        s->lo[v] = per_unit > 0 ? (bw_lo(l->room[v]) - l->x[v]) * per_unit : 0;
        s->hi[v] = per_unit > 0 ? (l->room[v].hi - l->x[v]) * per_unit : 0;
    }
}

double bw_local_step(bw_local *l, double stride)
{
    bw_stepper *s = &l->workspace->stepper;
    if (l->workspace->is_damped)
        return bw_local_tangent_step(l, stride, false);
    bw_local_frame_step(l, stride);
    for (size_t v = 0; v < s->variables && l->reach < INFINITY; v++) {
        s->lo[v] = bw_max(s->lo[v], -l->reach);
        s->hi[v] = bw_min(s->hi[v], l->reach);
    }
    l->has_clash = !bw_find_step(s, l->rows, l->comparisons.count);
    if (l->has_clash && l->stride_limit > 0 && stride == 0)
        l->has_clash = !find_partial_step(l);
    double longest = 0, largest = 0;
    for (size_t v = 0; v < s->variables && l->stride_limit > 0; v++)
        longest = bw_max(fabs(s->step[v]), longest);
    for (size_t v = 0; v < s->variables && longest > l->stride_limit; v++)
        s->step[v] *= l->stride_limit / longest;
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

/* Backs off toward the last point while this one is undefined. Returns the lanes that arrive. */
static bw_lanes arrive_all(bw_local *const *locals, bw_propagator *p, bw_lanes lanes)
{
    enum { MOST_TRIES = 4 };
    bw_lanes lost = lanes & ~bw_locals_linearise(locals, p, lanes);
    for (int tries = 0; lost && tries < MOST_TRIES; tries++) {
        BW_EACH_LANE (i, lost) {
            bw_local *l = locals[i];
            for (size_t v = 0; v < l->problem->shape.variables; v++)
                l->x[v] = l->x[v] == l->last[v] ? l->x[v] : 0.5 * l->x[v] + 0.5 * l->last[v];
        }
        lost &= ~bw_locals_linearise(locals, p, lost);
    }
    return lanes & ~lost;
}

static bool arrive(bw_local *l, bw_propagator *p) { return arrive_all(&l, p, 1); }

/* Gives up on a search whose rows keep clashing: it is stuck against its bounds. */
bw_lanes bw_locals_converge(bw_local *const *locals, bw_propagator *p, bw_lanes lanes,
                            int most_steps, double tolerance)
{
    if (lanes && locals[__builtin_ctzll(lanes)]->workspace->is_damped)
        return bw_locals_restore(locals, p, lanes, most_steps, tolerance);
    bw_lanes solved = 0, clashed[2] = {0, 0};
    lanes = bw_locals_linearise(locals, p, lanes);
    for (int steps = 0; lanes; steps++) {
        bw_lanes moved = 0, clashes = 0;
        BW_EACH_LANE (i, lanes)
            if (locals[i]->violation <= tolerance) {
                solved |= bw_lane((int)i);
            } else if (steps < most_steps && bw_local_step(locals[i], 0) > 1e-14) {
                moved |= bw_lane((int)i);
                clashes |= (bw_lanes)locals[i]->has_clash << i;
            }
        lanes = arrive_all(locals, p, moved & ~(clashes & clashed[0] & clashed[1]));
        clashed[steps % 2] = clashes;
    }
    return solved;
}

static bool converge(bw_local *l, bw_propagator *p, int most_steps)
{
    if (l->workspace->is_damped) {
        bw_locals_restore(&l, p, 1, 2 * most_steps, BW_CONVERGED);
        return l->misses < INFINITY && l->violation <= BW_ACCEPTABLE;
    }
    for (int steps = 0; !(l->violation <= BW_CONVERGED && l->has_margin) && steps < most_steps;
         steps++) {
        const double move = bw_local_step(l, 0);
        if (!arrive(l, p))
            return false;
        if (move < 1e-14)
            break;
    }
    return l->violation <= BW_ACCEPTABLE;
}

bool bw_local_project(bw_local *l, bw_propagator *p)
{
    return l->workspace->is_damped ? bw_local_restore(l, p)
                                   : bw_local_linearise(l, p) && converge(l, p, 25);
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
            missed += bw_row_miss(&l->rows[i]) > 1e8 * l->rows[i].tolerance;
        if (missed < fewest)
            memcpy(l->best, l->x, n * sizeof *l->x);
        fewest = missed < fewest ? missed : fewest;
        l->reach = pow(0.85, step);
        bw_local_step(l, 0);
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
    return bend > 0 ? bw_min(moved / bend, 100 * stride)
                    : (l->workspace->is_damped ? 2 : 6) * stride;
}

/* The sides of a wide box serve to reach the constraints, but make a descent zigzag. */
static bool scale_to_point(bw_local *l, bw_propagator *p)
{
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        if (l->scales[v] > 0)
            l->scales[v] = bw_min(fabs(l->x[v]) + 1, bw_width(l->room[v]));
    return bw_local_linearise(l, p);
}

void bw_local_descend(bw_local *l, bw_propagator *p, double rival, double tolerance)
{
    enum { PATIENCE = 3 };
    const bool is_damped = l->workspace->is_damped;
    const size_t n = l->problem->shape.variables;
    /* A huge model gets fewer steps, or one search would outlast most time limits. */
    const size_t most_steps =
        (size_t)(is_damped ? bw_min(0x1p18 / (double)n, 400) : bw_min(0x1p16 / (double)n, 60));
    if (is_damped && !scale_to_point(l, p))
        return;
    double stride = 0.2 / sqrt(squared_length(l->slope, n));
    for (size_t steps = 0, misses = 0; steps < most_steps && misses < PATIENCE && stride < INFINITY;
         steps++) {
        const double before = l->objective;
        memcpy(l->best, l->x, n * sizeof *l->x);
        memcpy(l->best_slope, l->slope, n * sizeof *l->x);
        if (bw_is_due(&l->workspace->interrupt) ||
            (is_damped ? bw_local_tangent_step(l, stride, true) : bw_local_step(l, stride)) <
                1e-10) {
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
        stride /= is_damped ? 3 : 6;
        misses += steps % 2;
    }
}
