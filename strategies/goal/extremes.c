#include "strategies/goal/extremes.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "strategies/goal/optimise.h"

bool bw_extremes_init(bw_extremes *x, const bw_task *task, bw_propagator *p)
{
    x->solutions = bw_boxes_create(&task->problem->shape, task->ends->count);
    x->efforts = bw_allocate(task->ends->count, sizeof *x->efforts);
    return bw_heuristic_init(&x->heuristic, task, p) && x->solutions && x->efforts;
}

void bw_extremes_free(bw_extremes *x)
{
    bw_heuristic_free(&x->heuristic);
    free(x->solutions);
    free(x->efforts);
}

/* Gives each appended variable the value of the expression that it names. Returns false unless all
 * are defined throughout the box. */
static bool evaluate_appended(bw_propagator *p, bw_box *solution)
{
    const bw_problem *problem = p->problem;
    size_t c = bw_stated_comparisons(problem->model);
    for (size_t v = problem->stated; v < problem->shape.variables; v++, c++) {
        bw_interval value;
        solution->x[v] = bw_point(0);
        if (problem->kernel
                ->evaluate(&p->scratch, &problem->conditions[c].tape, &solution, 1, &value)
                .doubtful ||
            !bw_holds_a_real(value))
            return false;
        solution->x[v] = value;
    }
    return true;
}

/* Of a step toward this end: the least that matters. */
static double tolerance_at(const bw_task *task, size_t end, double value)
{
    const double width = bw_reached(task->ends, end) + bw_reached(task->ends, bw_opposite(end));
    return 0.01 * task->strategy->gap * bw_max(bw_min(width, bw_max(fabs(value), 1)), 0);
}

/* Proves a solution at the search's point, and keeps it for each end at which it is the best. It
 * lies somewhere in its box, so only the box's inner side is sure to be reached. */
static void prove(bw_extremes *x, bw_propagator *p)
{
    bw_heuristic *h = &x->heuristic;
    bw_range_ends *ends = h->task->ends;
    bw_box *solution = h->candidate;
    if (!(bw_find_witness(&h->local, &h->newton, p, solution) ||
          bw_find_rational_witness(&h->local, solution)) ||
        !evaluate_appended(p, solution))
        return;
    solution->stage = BW_STAGE_HELD;
    solution->state.role = BW_ROLE_INCUMBENT;
    for (size_t end = 0; end < ends->count; end++) {
        const double value = bw_inner_side(ends, solution, end),
                     gain = value - bw_reached(ends, end);
        if (!bw_advance(ends, end, value))
            continue;
        bw_box_copy(&p->problem->shape, x->solutions[end], solution);
        x->efforts[end].is_promising |= gain > 10 * tolerance_at(h->task, end, value);
    }
}

/* A search that fails at its own end may have found a new part of the solution set. */
static bool widens_a_range(const bw_task *task, const double *point)
{
    for (size_t end = 0; end < task->ends->count; end++) {
        const size_t v = task->ends->variables[end / 2];
        const double value = bw_is_upper_end(end) ? point[v] : -point[v];
        if (v < task->problem->stated &&
            value > bw_reached(task->ends, end) + tolerance_at(task, end, value))
            return true;
    }
    return false;
}

/* The plain descent would walk out of a quantifier. */
static bool search_under_quantifiers(bw_extremes *x, bw_propagator *p, const bw_box *box,
                                     size_t end)
{
    bw_heuristic *h = &x->heuristic;
    const double before = bw_reached(h->task->ends, end),
                 tolerance = tolerance_at(h->task, end, before);
    if (bw_reach_constraints(h, p, box, false))
        prove(x, p);
    if (bw_descend_under_quantifiers(h, p, box, -before, tolerance))
        prove(x, p);
    return bw_reached(h->task->ends, end) > before + tolerance;
}

static bool search(bw_extremes *x, bw_propagator *p, const bw_box *box, size_t end)
{
    bw_heuristic *h = &x->heuristic;
    bw_local *local = &h->local;
    const bw_range_ends *ends = h->task->ends;
    local->aim.variable = ends->variables[end / 2];
    local->aim.sign = bw_is_upper_end(end) ? -1 : 1;
    const bool is_lost = !bw_has_solution(ends);
    if (p->problem->bodies.count)
        return search_under_quantifiers(x, p, box, end);
    if (!bw_reach_constraints(h, p, box, is_lost))
        return false;
    const double before = bw_reached(ends, end),
                 tolerance = tolerance_at(h->task, end, local->objective);
    /* On a large model the descent is long, and a stop must not find the run with nothing. */
    if (is_lost && h->workspace.is_damped)
        prove(x, p);
    if (local->objective > -BW_UNBOUNDED || bw_outer_side(ends, box, end) < INFINITY)
        bw_local_descend(local, p, -before, tolerance);
    if (bw_local_linearise(local, p) &&
        (local->objective < -before || widens_a_range(h->task, local->x)))
        prove(x, p);
    return bw_reached(ends, end) > before + tolerance;
}

void bw_start_at_face(bw_extremes *x, const bw_box *box, size_t end)
{
    const bw_task *task = x->heuristic.task;
    double *point = x->heuristic.point;
    for (size_t v = 0; v < task->problem->shape.variables; v++)
        point[v] = bw_typical_point(box->x[v]);
    const double side = bw_outer_side(task->ends, box, end);
    if (side < INFINITY)
        point[task->ends->variables[end / 2]] = bw_is_upper_end(end) ? side : -side;
}

/* Where the constraints are hard to reach, a known solution is the best start. So one that has
 * moved an end is carried further that way. */
static void go_on_from_solutions(bw_extremes *x, bw_propagator *p)
{
    const bw_task *task = x->heuristic.task;
    for (size_t end = 0; end < task->ends->count && !p->was_interrupted; end++) {
        const bw_box *solution = x->solutions[end];
        if (!x->efforts[end].is_promising)
            continue;
        x->efforts[end].is_promising = false;
        if (bw_is_due(&task->interrupt))
            return;
        bw_box **start = bw_borrow_boxes(p, 1);
        bw_initial_box(task->problem, *start);
        for (size_t v = 0; v < task->problem->shape.variables; v++)
            x->heuristic.point[v] = bw_typical_point(solution->x[v]);
        if (bw_outer_side(task->ends, *start, end) > bw_reached(task->ends, end))
            search(x, p, *start, end);
        bw_return_boxes(p, start);
    }
}

/* Descents take many searches to get as far as BW_UNBOUNDED, so this one starts there. */
static bool leap(bw_extremes *x, bw_propagator *p, const bw_box *box, size_t end)
{
    const bw_range_ends *ends = x->heuristic.task->ends;
    bw_box **far = bw_borrow_boxes(p, 1);
    bw_box_copy(&p->problem->shape, *far, box);
    bw_interval *side = &far[0]->x[ends->variables[end / 2]];
    *side = bw_meet(*side, bw_is_upper_end(end) ? bw_between(2 * BW_UNBOUNDED, INFINITY)
                                                : bw_between(-INFINITY, -2 * BW_UNBOUNDED));
    bool has_landed = bw_hc4(p, far, 1);
    if (has_landed) {
        bw_start_at_face(x, *far, end);
        has_landed = search(x, p, *far, end);
    }
    bw_return_boxes(p, far);
    return has_landed;
}

/* The relaxation's point says little of a wide box, and a box's centre is often singular. */
static void start_at_random(bw_heuristic *h, const bw_box *box)
{
    for (size_t v = 0; v < h->task->problem->stated; v++)
        if (bw_width(box->x[v]) < BW_HUGE)
            h->point[v] = bw_lo(box->x[v]) + bw_random_share(&h->random) * bw_width(box->x[v]);
}

bool bw_look_toward(bw_extremes *x, bw_propagator *p, const bw_box *box, size_t end, bool is_last)
{
    enum { LONGEST_BACKOFF = 200, LONGEST_BACKOFF_WITHOUT_SOLUTION = 4 };
    const bw_range_ends *ends = x->heuristic.task->ends;
    const uint8_t longest =
        bw_has_solution(ends) ? LONGEST_BACKOFF : LONGEST_BACKOFF_WITHOUT_SOLUTION;
    uint8_t *wait = &x->efforts[end].wait, *backoff = &x->efforts[end].backoff;
    if (*wait > 0 && !is_last) {
        --*wait;
        return false;
    }
    bool has_moved = search(x, p, box, end);
    if (!has_moved && bw_random_share(&x->heuristic.random) < 0.5) {
        start_at_random(&x->heuristic, box);
        has_moved = search(x, p, box, end);
    }
    if (bw_outer_side(ends, box, end) == INFINITY && bw_reached(ends, end) <= BW_UNBOUNDED)
        has_moved |= leap(x, p, box, end);
    go_on_from_solutions(x, p);
    *wait = *backoff = has_moved ? 0 : *backoff < longest ? *backoff + 1 : longest;
    return has_moved;
}
