#include "strategies/goal/diving.h"

#include "core/contract/propagate.h"

typedef enum { TO_NEAREST, TOWARD_INCUMBENT, IN_NEIGHBOURHOOD, RULES } rule;

typedef struct {
    bw_outer *outer;
    bw_propagator *p;
    const bw_box *guide; /* the incumbent, or NULL */
    bw_box *box, *before;
} dive;

/* The fractional integer that is nearest to its goal; NULL if there is none. */
static const bw_discrete *choose(const dive *d, bool *goes_up)
{
    const bw_problem *problem = d->p->problem;
    const bw_discrete *best = NULL;
    double least = INFINITY;
    for (const bw_discrete *v = problem->discretes.at; v < BW_PAST(problem->discretes); v++) {
        const double x = bw_outer_value(d->outer, v->variable);
        if (v->members || bw_outer_fractionality(d->outer, v) <= BW_FRACTIONAL ||
            bw_is_fixed(v, d->box))
            continue;
        /* To set a binary to 1 decides more than to set it to 0. */
        const double goal = d->guide ? d->guide->x[v->variable].hi : floor(x + 0.5),
                     distance = fabs(goal - x) + (goal > x ? 0 : 0.5);
        if (distance < least) {
            least = distance;
            best = v;
            *goes_up = goal > x;
        }
    }
    return best;
}

static bool solve(const dive *d)
{
    const bw_cutting_effort effort = {1, 10, 1, d->box->x[d->p->problem->stated].hi};
    return bw_hc4(d->p, &d->box, 1) && bw_outer_bound(d->outer, d->p, d->box, effort) &&
           d->outer->has_point;
}

/* Where one side has nothing, the other is tried. */
static bool round_one(const dive *d, const bw_discrete *v, bool goes_up)
{
    const bw_shape *shape = &d->p->problem->shape;
    const double below = floor(bw_outer_value(d->outer, v->variable));
    bw_box_copy(shape, d->before, d->box);
    for (int tries = 0; tries < 2; tries++, goes_up = !goes_up) {
        bw_box_copy(shape, d->box, d->before);
        bw_interval *x = &d->box->x[v->variable];
        *x = bw_meet(*x, goes_up ? bw_between(below + 1, INFINITY) : bw_between(-INFINITY, below));
        if (!bw_is_empty(*x) && solve(d))
            return true;
    }
    return false;
}

static bool enter_neighbourhood(const dive *d)
{
    const bw_problem *problem = d->p->problem;
    const bw_interval y = d->box->x[problem->stated];
    bw_initial_box(problem, d->box);
    d->box->x[problem->stated].hi = y.hi;
    for (const bw_discrete *v = problem->discretes.at; v < BW_PAST(problem->discretes); v++)
        if (fabs(bw_outer_value(d->outer, v->variable) - d->guide->x[v->variable].hi) < 0.1)
            d->box->x[v->variable] = d->guide->x[v->variable];
    return solve(d);
}

/* Returns whether it reached a whole point. */
static bool go_down(const dive *d, rule how)
{
    if (how == IN_NEIGHBOURHOOD && !enter_neighbourhood(d))
        return false;
    for (size_t steps = 0; steps < 2 * d->p->problem->discretes.count + 10; steps++) {
        bool goes_up = false;
        const bw_discrete *v = choose(d, &goes_up);
        if (!v)
            return true;
        if (!round_one(d, v, goes_up))
            return false;
    }
    return false;
}

void bw_dive_if_due(bw_diver *diver, bw_outer *outer, bw_heuristic *h, bw_propagator *p,
                    const bw_box *box)
{
    const bw_problem *problem = p->problem;
    const double upper_bound = bw_upper_bound(h->task),
                 share = upper_bound == INFINITY ? 0.5
                                                 : 0.03 + 0.4 * (double)(diver->successes + 1) /
                                                              (double)(diver->dives + 2);
    const uint64_t work = outer->lp.work;
    if (!problem->discretes.count || (double)diver->work > share * (double)work)
        return;
    const rule how =
        h->incumbent->stage == BW_STAGE_HELD ? (rule)(diver->dives % RULES) : TO_NEAREST;
    bw_box **boxes = bw_borrow_boxes(p, 2);
    const dive d = {outer, p, how == TO_NEAREST ? NULL : h->incumbent, boxes[0], boxes[1]};
    bw_box_copy(&problem->shape, d.box, box);
    if (go_down(&d, how)) {
        for (size_t v = 0; v < problem->stated; v++)
            h->point[v] = bw_outer_value(outer, v);
        bw_look_for_solutions(h, p, d.box, true);
    }
    bw_return_boxes(p, boxes);
    outer->has_point = false;
    diver->dives++;
    diver->successes += bw_upper_bound(h->task) < upper_bound;
    diver->work += outer->lp.work - work + 1;
}
