#include "strategies/branch/pseudo_costs.h"

#include <stdlib.h>

#include "strategies/branch/split.h"

/* A shorter move says too little of the gain for each unit. */
#define LEAST_DISTANCE 1e-3

bool bw_pseudo_costs_init(bw_pseudo_costs *c, const bw_problem *problem)
{
    *c = (bw_pseudo_costs){bw_allocate(problem->stated, sizeof *c->of),
                           .widths = bw_allocate(problem->stated, sizeof *c->widths)};
    return c->of && c->widths;
}

void bw_pseudo_costs_free(bw_pseudo_costs *c)
{
    free(c->of);
    free(c->widths);
}

void bw_note_gain(bw_pseudo_costs *c, size_t v, bw_branching b, double gain)
{
    if (!b.is_known || !(b.distance > LEAST_DISTANCE && gain >= 0 && gain < 1e100))
        return;
    bw_pseudo_cost *records[] = {&c->of[v], &c->all};
    for (size_t i = 0; i < BW_COUNT(records); i++) {
        records[i]->sum[b.is_upper] += gain / b.distance;
        records[i]->count[b.is_upper]++;
    }
}

/* The product favours a split that raises both sides. */
static double score_of(const bw_pseudo_costs *c, const double gains[2])
{
    const double least =
        1e-4 * (c->all.sum[0] + c->all.sum[1]) / (c->all.count[0] + c->all.count[1] + 1) + 1e-30;
    return bw_max(gains[0], least) * bw_max(gains[1], least);
}

static double expected_score(const bw_pseudo_costs *c, const bw_outer *o, const bw_discrete *d)
{
    const double x = bw_outer_value(o, d->variable), below = d->members ? 0.5 : x - floor(x);
    double gains[2];
    for (int side = 0; side < 2; side++) {
        const bw_pseudo_cost *own = &c->of[d->variable], *known = own->count[side] ? own : &c->all;
        gains[side] = (side ? 1 - below : below) *
                      (known->count[side] ? known->sum[side] / known->count[side] : 1);
    }
    return score_of(c, gains) * (1 + 1e-3 * bw_outer_fractionality(o, d));
}

/* Strong branching. A side that seems empty gains all that is left of the gap. */
static double tried_score(bw_pseudo_costs *c, bw_outer *o, const bw_box *box, size_t v)
{
    const double x = bw_outer_value(o, v), below = floor(x);
    const bw_interval y = box->x[o->problem->stated];
    double gains[2];
    for (int side = 0; side < 2; side++) {
        gains[side] = bw_outer_probe(
            o, v, side ? bw_between(below + 1, box->x[v].hi) : bw_between(bw_lo(box->x[v]), below),
            y.hi);
        gains[side] = bw_min(gains[side], bw_min(bw_width(y), 1 + fabs(y.neg_lo)));
        bw_note_gain(c, v, (bw_branching){true, side, side ? below + 1 - x : x - below},
                     gains[side]);
    }
    return score_of(c, gains);
}

/* The narrowing by reduced costs and propagation may have left the point outside the box. */
static bool is_candidate(const bw_outer *o, const bw_box *box, const bw_discrete *d)
{
    const double x = bw_outer_value(o, d->variable);
    return bw_outer_fractionality(o, d) > BW_FRACTIONAL && bw_lo(box->x[d->variable]) < x &&
           x < box->x[d->variable].hi;
}

static bool choose_integer(bw_pseudo_costs *c, bw_outer *o, bw_propagator *p, bw_box *box)
{
    enum { MOST_TRIES = 4, RELIABLE = 1 };
    const bw_problem *problem = o->problem;
    double best = -1;
    for (int tries = 0; tries <= MOST_TRIES; tries++) {
        const bw_discrete *next = NULL;
        double next_score = -1;
        for (const bw_discrete *d = problem->discretes.at; d < BW_PAST(problem->discretes); d++) {
            if (!is_candidate(o, box, d))
                continue;
            const double *count = c->of[d->variable].count, score = expected_score(c, o, d);
            const bool is_reliable = d->members || bw_min(count[0], count[1]) >= RELIABLE;
            if (tries == 0 && score > best && (is_reliable || best < 0)) {
                best = is_reliable ? score : 0;
                box->split = d->variable;
            }
            if (!is_reliable && bw_outer_fractionality(o, d) > 2 * LEAST_DISTANCE &&
                score > next_score) {
                next = d;
                next_score = score;
            }
        }
        if (!next || tries == MOST_TRIES || bw_is_interrupted(p, 1 << 12))
            break;
        const double tried = tried_score(c, o, box, next->variable);
        box->split = tried > best ? next->variable : box->split;
        best = bw_max(tried, best);
    }
    if (best >= 0)
        bw_set_cut(problem, box, bw_outer_value(o, box->split));
    return best >= 0;
}

/* Near the point, where the envelopes then become exact, but not so near an end that one child is
 * almost the whole box. */
static bool choose_by_blame(bw_pseudo_costs *c, bw_outer *o, bw_box *box, double eps)
{
    const bw_problem *problem = o->problem;
    double best = 0;
    bw_outer_blame(o);
    for (uint32_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const double width = bw_width(box->x[v]);
        c->widths[v] = width < INFINITY ? bw_max(width, c->widths[v]) : c->widths[v];
        const double score =
            o->terms[v].blame * (width < INFINITY ? sqrt(width / c->widths[v]) : 2);
        if (score > best && (d ? !bw_is_fixed(d, box) : bw_can_split(box->x[v], eps))) {
            best = score;
            box->split = v;
        }
    }
    const bw_interval x = box->x[box->split];
    if (best > 0 && bw_is_bounded(x))
        bw_set_cut(problem, box,
                   0.4 * bw_middle(x) +
                       0.6 * bw_min(bw_max(bw_outer_value(o, box->split), bw_lo(x)), x.hi));
    return best > 0;
}

bool bw_choose_by_pseudo_costs(bw_pseudo_costs *c, bw_outer *o, bw_propagator *p, bw_box *box,
                               double eps)
{
    return choose_integer(c, o, p, box) || choose_by_blame(c, o, box, eps);
}
