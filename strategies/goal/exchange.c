#include "strategies/goal/exchange.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/quantifier/climb.h"
#include "core/quantifier/witness.h"

/* As shares of their sizes, how far a local solution stays inside the instances, and its witnesses
 * inside their domains. A proof needs that room. */
#define DEPTH 1e-9
#define MARGIN 1e-6

static size_t bound_count(const bw_instance_group *group)
{
    return group->quantifier->body->variables.count - group->quantifier->arguments.count;
}

/* The two far corners, the centre, and then random points. */
static void spread_instances(bw_exchange *x, const bw_instance_group *group)
{
    uint64_t random = 0;
    for (size_t i = 0; i < x->instances.copies * bound_count(group); i++) {
        const size_t copy = i / bound_count(group);
        const bw_interval domain = x->problem.model->variables.at[group->first + i].domain;
        const double share = copy < 2 ? (double)copy : copy == 2 ? 0.5 : bw_random_share(&random);
        x->values[group->first + i] = share * domain.hi - (1 - share) * domain.neg_lo;
    }
}

bool bw_exchange_init(bw_exchange *x, const bw_problem *quantified)
{
    *x = (bw_exchange){.quantified = quantified};
    if (!quantified->bodies.count)
        return true;
    if (!bw_instances_init(&x->instances, quantified->model))
        return false;
    if (!bw_is_exchanging(x))
        return true;
    const bw_shape *shape = &x->problem.shape;
    if (!bw_problem_init(&x->problem, x->instances.model, quantified->kernel) ||
        !bw_propagator_init(&x->propagator, &x->problem) ||
        (x->problem.derivatives.lifting.rows.count &&
         !bw_relaxation_init(&x->relaxation, &x->problem)) ||
        !bw_workspace_init(&x->workspace, &x->problem) ||
        !bw_local_init(&x->local, &x->problem, &x->workspace) ||
        !(x->box = bw_allocate(1, shape->bytes)) ||
        !(x->free = bw_allocate(shape->variables, sizeof *x->free)) ||
        !(x->values = bw_allocate(3 * shape->variables + shape->comparisons, sizeof *x->values)))
        return false;
    x->trial = x->values + shape->variables;
    x->weights = x->trial + 2 * shape->variables;
    x->local.depth = DEPTH;
    for (size_t v = 0; v < shape->variables; v++)
        x->values[v] = bw_typical_point(x->problem.model->variables.at[v].domain);
    for (size_t i = 0; i < x->instances.groups.count; i++)
        spread_instances(x, &x->instances.groups.at[i]);
    return true;
}

void bw_exchange_free(bw_exchange *x)
{
    bw_local_free(&x->local);
    bw_workspace_free(&x->workspace);
    bw_relaxation_free(&x->relaxation);
    bw_propagator_free(&x->propagator);
    if (x->problem.model)
        bw_problem_free(&x->problem);
    bw_instances_free(&x->instances);
    free(x->box);
    free(x->free);
    free(x->values);
}

static size_t place_of(const bw_exchange *x, size_t v)
{
    return v < x->quantified->stated ? v : v - x->quantified->stated + x->problem.stated;
}

/* Returns false if some instance has no value that is known to be in its domain. */
static bool load(bw_exchange *x, const bw_propagator *p, const bw_box *box)
{
    x->propagator.interrupt = x->workspace.interrupt = p->interrupt;
    x->propagator.was_interrupted = p->was_interrupted;
    bw_initial_box(&x->problem, x->box);
    for (size_t v = 0; box && v < x->quantified->shape.variables; v++)
        x->box->x[place_of(x, v)] = box->x[v];
    for (const bw_instance_group *g = x->instances.groups.at; g < BW_PAST(x->instances.groups); g++)
        for (size_t v = g->first; v < g->first + x->instances.copies * bound_count(g); v++)
            if (bw_is_empty(x->box->x[v] = bw_value_near(&x->problem, v, x->values[v])))
                return false;
    return true;
}

bool bw_bound_by_instances(bw_exchange *x, bw_propagator *p, bw_box *box, size_t variable,
                           bool is_upper, double *point)
{
    double *best = x->trial;
    if (!load(x, p, box))
        return true;
    memcpy(best, x->values, x->problem.shape.variables * sizeof *best);
    memcpy(best, point, x->quantified->stated * sizeof *best);
    if (!bw_hc4(&x->propagator, &x->box, 1) ||
        (x->relaxation.lines && !bw_bound_by_lp(&x->relaxation, &x->propagator, x->box,
                                                place_of(x, variable), is_upper, best, x->weights)))
        return false;
    memcpy(point, best, x->quantified->stated * sizeof *best);
    for (size_t v = 0; v < x->quantified->shape.variables; v++)
        box->x[v] = x->box->x[place_of(x, v)];
    return bw_snap_all(p, &box, 1);
}

/* The instances stay, and the witnesses keep off their bounds. */
static bool descend(bw_exchange *x, bw_propagator *p, const bw_box *box, double rival,
                    double tolerance)
{
    bw_local *l = &x->local;
    if (!load(x, p, box) || !bw_local_start(l, &x->propagator, x->box, x->values))
        return false;
    for (size_t v = x->quantified->stated; v < x->problem.stated; v++) {
        const double margin = MARGIN * l->scales[v];
        l->room[v] = bw_add(l->room[v], (bw_interval){-margin, -margin});
    }
    for (const bw_instance_group *g = x->instances.groups.at; g < BW_PAST(x->instances.groups); g++)
        memset(l->scales + g->first, 0, x->instances.copies * bound_count(g) * sizeof *l->scales);
    if (!bw_local_project(l, &x->propagator))
        return false;
    bw_local_descend(l, &x->propagator, rival, tolerance);
    memcpy(x->values, l->x, x->problem.stated * sizeof *l->x);
    return bw_local_linearise(l, &x->propagator) && l->objective < rival;
}

/* The instance that holds with most to spare; or, where that cannot be told, any. */
static double *least_needed(bw_exchange *x, bw_propagator *body, const bw_quantified *q,
                            const bw_instance_group *group, size_t round)
{
    double *first = x->values + group->first,
           *least = first + round % x->instances.copies * q->bound, lowest = INFINITY;
    for (size_t copy = 0; bw_can_climb(body->problem) && copy < x->instances.copies; copy++) {
        const double own = bw_climb_to_violator(body, q, x->free, first + copy * q->bound, 0);
        least = own < lowest ? first + copy * q->bound : least;
        lowest = bw_min(own, lowest);
    }
    return least;
}

/* Returns whether the point has a counter-example. */
static bool exchange(bw_exchange *x, bw_propagator *p, const bw_instance_group *group,
                     bw_box *point, size_t round)
{
    enum { STEPS = 12 };
    const bw_model *model = x->quantified->model;
    for (size_t k = 0; k < model->quantifiers.count; k++) {
        const bw_quantified *q = &x->quantified->quantified[k];
        if (q->stated != group->quantifier || !bw_find_counterexample(p, q, point, x->trial))
            continue;
        bw_propagator *body = bw_enter_body(p, q->body);
        for (size_t i = 0; i < q->free; i++)
            x->free[i] = point->x[q->stated->arguments.at[i]];
        if (bw_can_climb(body->problem))
            bw_climb_to_violator(body, q, x->free, x->trial, STEPS);
        memcpy(least_needed(x, body, q, group, round), x->trial, q->bound * sizeof *x->trial);
        return true;
    }
    return false;
}

/* Under a choice, a quantifier may fail without harm, so a point that no longer moves is final. */
bool bw_descend_by_exchange(bw_exchange *x, bw_propagator *p, const bw_local *aim,
                            const bw_box *box, double *point, double rival, double tolerance)
{
    const size_t stated = x->quantified->stated, most_rounds = 10 + 4 * x->instances.copies;
    x->local.aim = aim->aim;
    x->local.aim.variable = place_of(x, aim->aim.variable);
    memcpy(x->values, point, stated * sizeof *point);
    bw_box **at = bw_borrow_boxes(p, 1);
    bool is_better = true;
    for (size_t round = 0, exchanged = 1; exchanged && round < most_rounds; round++) {
        is_better = descend(x, p, round ? NULL : box, rival, tolerance);
        exchanged = 0;
        if (!is_better || (round && !memcmp(point, x->values, stated * sizeof *point)))
            break;
        memcpy(point, x->values, stated * sizeof *point);
        for (size_t v = 0; v < stated; v++)
            at[0]->x[v] = x->local.at->x[v];
        for (size_t i = 0; i < x->instances.groups.count; i++)
            exchanged += exchange(x, p, &x->instances.groups.at[i], *at, round);
    }
    bw_return_boxes(p, at);
    return is_better;
}
