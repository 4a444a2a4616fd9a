#include "strategies/goal/incumbent.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/local/degenerate.h"

bool bw_heuristic_init(bw_heuristic *h, const bw_task *task, bw_propagator *p)
{
    const bw_problem *problem = task->problem;
    *h = (bw_heuristic){task, bw_allocate(1, problem->shape.bytes),
                        bw_allocate(1, problem->shape.bytes),
                        .point = bw_allocate(problem->shape.variables, sizeof(double))};
    const bool ok =
        h->incumbent && h->candidate && h->point && bw_workspace_init(&h->workspace, problem) &&
        bw_local_init(&h->local, problem, &h->workspace) &&
        bw_hopper_init(&h->hopper, problem, &h->workspace) &&
        bw_newton_init_picking(&h->newton, p) && bw_exchange_init(&h->exchange, problem);
    h->workspace.is_damped = bw_prefers_damping(problem);
    h->workspace.interrupt = task->interrupt;
    h->local.depth = h->workspace.is_damped ? BW_DEPTH : 0;
    h->random = bw_mix(task->strategy->seed);
    return ok;
}

void bw_heuristic_free(bw_heuristic *h)
{
    free(h->incumbent);
    free(h->candidate);
    free(h->point);
    bw_workspace_free(&h->workspace);
    bw_local_free(&h->local);
    bw_hopper_free(&h->hopper);
    bw_newton_free(&h->newton);
    bw_exchange_free(&h->exchange);
}

/* Keeps a proved solution if it is the best so far. */
static bool offer(bw_heuristic *h, bw_propagator *p, bw_box *solution)
{
    const bw_problem *problem = h->task->problem;
    bw_interval value;
    solution->x[problem->stated] = bw_point(0);
    if (problem->kernel
            ->evaluate(&p->scratch, &problem->conditions[problem->shape.comparisons - 1].tape,
                       &solution, 1, &value)
            .doubtful)
        return false;
    if (!bw_improve_upper_bound(h->task, value.hi))
        return false;
    bw_box_copy(&problem->shape, h->incumbent, solution);
    h->incumbent->x[problem->stated] = value;
    h->incumbent->stage = BW_STAGE_HELD;
    h->incumbent->state.role = BW_ROLE_INCUMBENT;
    return true;
}

/* A damped search, which gets there from further away. The first starts at the centre of the box,
 * and later ones near where an earlier one was trapped, or else at the given point. */
static bool hop(bw_heuristic *h, bw_propagator *p, const bw_box *box, const double *point)
{
    bw_local *l = &h->local;
    if (!bw_hopper_start(&h->hopper, l, &h->random)) {
        for (size_t v = 0; v < h->task->problem->shape.variables; v++)
            l->best[v] = h->hops ? point[v] : bw_typical_point(box->x[v]);
        if (!bw_local_start(l, p, box, l->best))
            return false;
        bw_local_scale_to(l, box);
    }
    h->hops++;
    return bw_hopper_finish(&h->hopper, l, p) && bw_local_restore(l, p);
}

/* While no solution is known, hops get about as many steps as the plain searches take. */
bool bw_reach_constraints(bw_heuristic *h, bw_propagator *p, const bw_box *box, bool is_lost)
{
    enum { STEPS_FOR_A_SEARCH = 4 };
    const double *point =
        h->task->strategy->hint && !h->searches ? h->task->strategy->hint : h->point;
    const bool is_damped = h->workspace.is_damped;
    h->searches++;
    if (!bw_local_start(&h->local, p, box, point))
        return false;
    if (is_damped)
        bw_local_scale_to(&h->local, box);
    if (!(is_damped && is_lost && point == h->point && !h->is_at_start) &&
        bw_local_project(&h->local, p))
        return true;
    return is_lost && (is_damped || h->workspace.damped_steps < STEPS_FOR_A_SEARCH * h->searches) &&
           hop(h, p, box, point);
}

/* What a descent has gained is worth one proof even after a stop, unless that would take long. */
static bool prove_descent(bw_heuristic *h, bw_propagator *p, double upper_bound)
{
    enum { MOST_VARIABLES = 2000 };
    const bw_interrupt interrupt = p->interrupt;
    const bool insists = h->task->problem->stated <= MOST_VARIABLES && bw_is_due(&p->interrupt);
    if (insists) {
        p->interrupt = (bw_interrupt){0};
        p->was_interrupted = false;
    }
    const bool is_better = bw_local_linearise(&h->local, p) && h->local.objective < upper_bound &&
                           (bw_find_witness(&h->local, &h->newton, p, h->candidate) ||
                            bw_find_rational_witness(&h->local, h->candidate)) &&
                           offer(h, p, h->candidate);
    p->interrupt = interrupt;
    p->was_interrupted |= insists;
    return is_better;
}

bool bw_descend_under_quantifiers(bw_heuristic *h, bw_propagator *p, const bw_box *box,
                                  double rival, double tolerance)
{
    bw_initial_box(p->problem, h->candidate);
    return bw_is_exchanging(&h->exchange) &&
           bw_descend_by_exchange(&h->exchange, p, &h->local, box, h->point, rival, tolerance) &&
           bw_local_start(&h->local, p, h->candidate, h->point) && bw_local_project(&h->local, p);
}

/* The plain descent would walk out of a quantifier, so where the exchange fails, the point of the
 * box is tried as it is, and so is its middle. */
static bool search_under_quantifiers(bw_heuristic *h, bw_propagator *p, const bw_box *box)
{
    const double upper_bound = bw_upper_bound(h->task),
                 tolerance = 0.01 * h->task->strategy->gap *
                             (upper_bound < INFINITY ? bw_max(fabs(upper_bound), 1) : 1);
    double *point = memcpy(h->local.best, h->point, p->problem->stated * sizeof *h->point);
    bool is_better = bw_descend_under_quantifiers(h, p, box, upper_bound, 0.01 * tolerance) &&
                     prove_descent(h, p, upper_bound);
    for (int tries = 0; tries < 2 && !is_better; tries++) {
        for (size_t v = 0; tries && v < p->problem->stated; v++)
            point[v] = bw_typical_point(box->x[v]);
        is_better = bw_local_start(&h->local, p, box, point) && bw_local_project(&h->local, p) &&
                    prove_descent(h, p, upper_bound);
    }
    return is_better && bw_upper_bound(h->task) < upper_bound - tolerance;
}

/* For a search that has failed at or near a solution that would be the best. This is expensive, so
 * it grows rarer with each failure. */
static bool rescue(bw_heuristic *h, bw_propagator *p, bool has_descended, double tolerance)
{
    enum { MOST_VARIABLES = 5000 };
    const double upper_bound = bw_upper_bound(h->task);
    if (p->problem->stated > MOST_VARIABLES || p->was_interrupted || h->rescue_wait-- > 0)
        return false;
    bool is_better = false;
    for (bw_holding holding = BW_HOLD_FORCED; !is_better && holding <= BW_HOLD_AT_BOUND;
         holding++) {
        is_better = bw_prove_degenerate(p, h->local.x, holding, upper_bound,
                                        has_descended ? 0 : tolerance, h->candidate) &&
                    offer(h, p, h->candidate);
    }
    h->rescue_backoff = is_better ? 0 : h->rescue_backoff + 1;
    h->rescue_wait = h->rescue_backoff / 2;
    return is_better;
}

/* Returns whether it lowered the upper bound by enough to matter. */
static bool search_locally(bw_heuristic *h, bw_propagator *p, const bw_box *box)
{
    bw_local *local = &h->local;
    if (p->problem->bodies.count)
        return search_under_quantifiers(h, p, box);
    local->violation = INFINITY;
    const bool has_reached = bw_reach_constraints(h, p, box, bw_upper_bound(h->task) == INFINITY);
    const double upper_bound = bw_upper_bound(h->task),
                 tolerance = 0.01 * h->task->strategy->gap *
                             bw_max(bw_min(fabs(upper_bound), fabs(local->objective)), 1);
    if (!has_reached)
        return local->violation < 1e-3 && local->objective < upper_bound - tolerance &&
               rescue(h, p, false, tolerance);
    /* On a large model the descent is long, and a stop must not find the run with nothing. */
    if (h->workspace.is_damped && upper_bound == INFINITY &&
        bw_find_witness(local, &h->newton, p, h->candidate))
        offer(h, p, h->candidate);
    bw_local_descend(local, p, upper_bound, tolerance);
    const bool is_promising =
        bw_local_linearise(local, p) && local->objective < upper_bound - 10 * tolerance;
    return (prove_descent(h, p, upper_bound) || (is_promising && rescue(h, p, true, tolerance))) &&
           bw_upper_bound(h->task) < upper_bound - tolerance;
}

/* From the model's own starting values, which need not lie in the box at hand. */
static void search_from_start(bw_heuristic *h, bw_propagator *p)
{
    const bw_problem *problem = p->problem;
    const bw_variable *variables = problem->model->variables.at;
    bool has_start = false;
    for (size_t v = 0; v < problem->stated; v++)
        has_start |= variables[v].has_start;
    if (!has_start)
        return;
    bw_box **boxes = bw_borrow_boxes(p, 2);
    bw_initial_box(problem, boxes[0]);
    for (size_t v = 0; v < problem->stated; v++) {
        boxes[1]->x[v].hi = h->point[v];
        h->point[v] = variables[v].has_start ? variables[v].start : h->point[v];
    }
    h->is_at_start = true;
    search_locally(h, p, boxes[0]);
    h->is_at_start = false;
    for (size_t v = 0; v < problem->stated; v++)
        h->point[v] = boxes[1]->x[v].hi;
    bw_return_boxes(p, boxes);
}

void bw_look_for_solutions(bw_heuristic *h, bw_propagator *p, const bw_box *box, bool is_last)
{
    enum { LONGEST_BACKOFF = 40, LONGEST_BACKOFF_WITHOUT_SOLUTION = 4 };
    const unsigned longest =
        bw_upper_bound(h->task) == INFINITY ? LONGEST_BACKOFF_WITHOUT_SOLUTION : LONGEST_BACKOFF;
    if (!h->has_begun)
        search_from_start(h, p);
    h->has_begun = true;
    if (h->wait > 0 && !is_last) {
        h->wait--;
        return;
    }
    h->backoff = search_locally(h, p, box) ? 0 : h->backoff < longest ? h->backoff + 1 : longest;
    h->wait = h->backoff;
}
