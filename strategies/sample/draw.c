/* New candidates: random points of a box, projected onto the constraints. */
#include "core/base/random.h"
#include "strategies/sample/candidates.h"

/* A box outside the window gets one of its own. */
static bw_interval windowed(const bw_swarm *s, size_t v, bw_interval x)
{
    const bw_interval seen = bw_meet(x, bw_window_of(s->problem->model->variables.at[v].domain));
    return bw_is_empty(seen) ? bw_window_of(x) : seen;
}

/* In a range that dwarfs its typical values, half the draws stay near those. */
static double draw_value(bw_swarm *s, bw_interval x)
{
    const double typical = bw_typical_point(x), reach = 10 * (1 + fabs(typical));
    if (!(bw_width(x) < 1e3 * reach) && bw_random_bits(&s->random) % 2)
        x = bw_meet(x, bw_between(typical - reach, typical + reach));
    const double share = bw_random_share(&s->random);
    return share * x.hi - (1 - share) * x.neg_lo;
}

/* Steps are in units of the box's sides, and stay within `margin` of them. */
static void confine(const bw_swarm *s, bw_local *l, const bw_box *box, double margin, double least)
{
    for (size_t v = 0; v < s->problem->shape.variables; v++) {
        if (s->problem->discrete_of[v])
            continue;
        const bw_interval domain = s->problem->model->variables.at[v].domain,
                          x = windowed(s, v, box->x[v]);
        const double width = bw_max(bw_capped_width(x), least),
                     slack = bw_max(margin * width, least);
        l->room[v] = bw_meet(domain, bw_hull(bw_meet(bw_add(x, (bw_interval){slack, slack}),
                                                     bw_hull(bw_window_of(domain), x)),
                                             bw_point(l->x[v])));
        l->scales[v] = bw_is_point(domain) ? 0 : bw_min(width, 1e3 * (1 + fabs(l->x[v])));
    }
}

bool bw_swarm_start(bw_swarm *s, bw_local *l, const bw_box *box, const double *solution)
{
    double *point = s->drawn;
    const double share = bw_random_share(&s->random), way = 0.5 * share * share;
    for (size_t v = 0; v < s->problem->shape.variables; v++) {
        const bw_discrete *d = s->problem->discrete_of[v];
        if (!d || bw_has_tail(d)) { /* the local search rounds it */
            point[v] = draw_value(s, windowed(s, v, box->x[v]));
            point[v] = solution ? (1 - way) * solution[v] + way * point[v] : point[v];
            continue;
        }
        const bw_places all = bw_places_in(d, box->x[v]);
        const int64_t place = all.first + (int64_t)(bw_random_bits(&s->random) %
                                                    (uint64_t)(all.last - all.first + 1));
        point[v] = bw_span_of(d, (bw_places){place, place}).hi;
    }
    l->choice_seed = bw_random_bits(&s->random) % 2 ? bw_random_bits(&s->random) : 0;
    if (!bw_local_start(l, s->propagator, box, point))
        return false;
    confine(s, l, box, 0.05, s->strategy->eps);
    return true;
}

bool bw_swarm_start_at(bw_swarm *s, bw_local *l, const bw_box *box, const double *point)
{
    l->choice_seed = 0;
    if (!bw_local_start(l, s->propagator, box, point))
        return false;
    confine(s, l, box, 0.05, s->strategy->eps);
    return true;
}

const bw_box *bw_swarm_whole(bw_swarm *s)
{
    if (!s->has_whole) {
        bw_initial_box(s->problem, s->whole);
        if (!bw_hc4(s->propagator, &s->whole, 1)) {
            bw_initial_box(s->problem, s->whole);
            return NULL;
        }
    }
    s->has_whole = true;
    return s->whole;
}

const bw_local *bw_swarm_any(bw_swarm *s, bw_lanes among)
{
    BW_EACH_LANE (i, among)
        among ^= (bw_lanes)(s->candidates[i].square < 0) << i;
    if (!among)
        return NULL;
    for (uint64_t k = bw_random_bits(&s->random) % (uint64_t)bw_lane_count(among); k > 0; k--)
        among &= among - 1;
    return s->locals[__builtin_ctzll(among)];
}

void bw_swarm_adopt(bw_swarm *s, bw_candidate *c)
{
    confine(s, &c->local, s->whole, INFINITY, s->strategy->eps);
    c->push_share = BW_FIRST_PUSH_SHARE;
    bw_swarm_accept_move(s, c, BW_NO_SOLUTION);
    c->has_rows = false; /* they are in the old units */
}

void bw_swarm_hop(bw_swarm *s)
{
    const bw_box *whole = bw_swarm_whole(s);
    bw_candidate *c = bw_swarm_worst(s);
    if (!whole)
        return;
    c->square = BW_NO_SOLUTION;
    for (size_t v = 0; v < s->problem->shape.variables && !s->has_tried_centre; v++)
        s->drawn[v] = bw_typical_point(whole->x[v]);
    const bool has_started =
        bw_hopper_start(&s->hopper, &c->local, &s->random) ||
        (s->has_tried_centre ? bw_swarm_start(s, &c->local, whole, NULL)
                             : bw_swarm_start_at(s, &c->local, whole, s->drawn));
    s->has_tried_centre = true;
    if (has_started && bw_hopper_finish(&s->hopper, &c->local, s->propagator))
        bw_swarm_adopt(s, c);
}

bool bw_swarm_draw(bw_swarm *s, const bw_box *box)
{
    enum { MOST_STEPS = 60 };
    /* In few dimensions a push soon ends between neighbours, so fresh draws must find the gaps.
     * So they must where the boxes give no hint. */
    const int drawn = s->workspace.is_damped ? 1 : !box || s->tree->metric->count < 6 ? 4 : 2;
    const bw_lanes all = bw_first_lanes(s->size), replaced = bw_swarm_pick(s, all, drawn, -1);
    const bw_box *whole = bw_swarm_whole(s);
    bw_lanes started = 0, in_box = 0;
    int count = 0;
    BW_EACH_LANE (i, whole ? replaced : 0) {
        /* Some start anywhere, in case the box's key promises more than it holds. */
        const bool is_in_box = (++count < drawn || drawn == 1) && box;
        const bw_local *near = !box && count % 2 ? bw_swarm_any(s, all & ~replaced) : NULL;
        s->candidates[i].square = BW_NO_SOLUTION;
        started |= (bw_lanes)bw_swarm_start(s, s->locals[i], is_in_box ? box : whole,
                                            near ? near->x : NULL)
                   << i;
        in_box |= (bw_lanes)is_in_box << i;
    }
    const bw_lanes solved =
        bw_locals_converge(s->locals, s->propagator, started, MOST_STEPS, BW_ROUGHLY);
    BW_EACH_LANE (i, solved)
        bw_swarm_adopt(s, &s->candidates[i]);
    return solved & in_box;
}
