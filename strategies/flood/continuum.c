#include "strategies/flood/continuum.h"

#include "core/base/random.h"
#include "strategies/flood/probes.h"

enum { TRIAL_NODES = 48 };

/* Sets the variable that is widest in a probe to any of its values, until none is wide. Isolated
 * roots lie on no such slice. This finds continua along axes, where all terms vanish together, and
 * a local search crawls. */
static bool propagates_to_any_slice(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    enum { SLICES = 4, MOST_PINS = 4 };
    const bw_problem *problem = e->problem;
    uint64_t random = 0;
    bw_lanes lanes = bw_first_lanes(SLICES), narrow = 0;
    BW_EACH_LANE (i, lanes)
        bw_box_copy(&problem->shape, g->probes[i], box);
    for (int pins = 0; pins <= MOST_PINS && lanes; pins++) {
        BW_EACH_LANE (i, lanes) {
            bw_interval *x = g->probes[i]->x, *widest = &x[box->split];
            for (size_t v = 0; v < problem->stated; v++)
                widest = bw_width(x[v]) > bw_width(*widest) && (pins || i) ? &x[v] : widest;
            if (bw_can_split(*widest, e->strategy->eps))
                *widest = bw_point_of(*widest, bw_random_share(&random));
            else
                narrow |= bw_lane((int)i);
        }
        lanes = bw_hc4(&e->contractor.propagator, g->probes, lanes & ~narrow);
    }
    return narrow && bw_stays_undecided(e, g->probes[__builtin_ctzll(narrow)]);
}

static bool reach_equations(bw_local *l, bw_propagator *p)
{
    enum { MOST_STEPS = 20 };
    return bw_locals_converge(&l, p, 1, MOST_STEPS, BW_CONVERGED);
}

/* Finds a solution in floating point, steps aside, and finds one again. Beside a simple root the
 * search comes back. If it does not, and the search cannot decide the new place, there is more. */
static bool has_nearby_solutions(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    bw_local *l = &g->local;
    const size_t n = e->problem->stated;
    bw_box *probe = g->probes[0];
    double *first = l->best, *steps = l->best_slope;
    bw_place_probe(g, e, probe, box, 0);
    for (size_t v = 0; v < n; v++)
        first[v] = probe->x[v].hi;
    if (!bw_local_start(l, p, box, first))
        return false;
    memcpy(l->room, box->x, n * sizeof *l->room);
    if (!reach_equations(l, p))
        return false;
    for (size_t v = 0; v < n; v++) {
        first[v] = l->x[v];
        steps[v] =
            l->scales[v] > 0 ? bw_min(bw_width(box->x[v]) / 8, 1e-3 + 1e-7 * fabs(first[v])) : 0;
        const double step = steps[v] * (0.5 + 0.5 * bw_random_share(&(uint64_t){v}));
        l->x[v] += box->x[v].hi - first[v] > 2 * step ? step : -step;
    }
    double moved = 0;
    for (size_t v = 0, is_solved = reach_equations(l, p); is_solved && v < n; v++) {
        const double distance = fabs(l->x[v] - first[v]), radius = steps[v] / 1024;
        if (distance > steps[v] / 16 && distance < 4 * steps[v])
            moved = bw_max(distance, moved);
        if (l->scales[v] > 0)
            probe->x[v] = bw_add(bw_point(l->x[v]), (bw_interval){radius, radius});
    }
    probe->state = (bw_box_state){.far.is_bounded = true};
    return moved > e->strategy->eps / 16 && bw_box_meet(&e->problem->shape, probe, box->x) &&
           bw_search_on_trial(g, e, TRIAL_NODES) == BW_TRIAL_MET_UNDECIDED;
}

/* The surest test, and the slowest: whether the search itself leaves a box on some slice. */
static bool leaves_box_on_any_slice(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    bw_box *probe = g->probes[0];
    bw_box_copy(&e->problem->shape, probe, box);
    size_t widest = box->split;
    for (size_t v = 0; v < e->problem->stated; v++)
        widest = bw_width(box->x[v]) > bw_width(box->x[widest]) ? v : widest;
    const double start = bw_point_of(box->x[widest], 0.41421356).hi;
    probe->x[widest] = bw_meet(box->x[widest], bw_between(start, start + e->strategy->eps / 2));
    probe->state = (bw_box_state){.far.is_bounded = true};
    return bw_search_on_trial(g, e, TRIAL_NODES) == BW_TRIAL_MET_UNDECIDED;
}

/* A healthy search must pay little, so only a few generations are tried; more of the small boxes,
 * of which it has few, and more where a curve may run off to infinity. */
bool bw_has_continuum(bw_flood_guard *g, bw_examiner *e, const bw_box *box, bool is_noisy)
{
    enum { FEW_VARIABLES = 6 };
    const int generation = box->state.generation;
    const bool is_cheap = e->problem->stated <= FEW_VARIABLES,
               is_suspect = is_noisy || box->state.far.strikes,
               is_small = generation % 4 == 0 && bw_is_small(e->problem, box, 1e-3);
    const int period = is_cheap && g->horizon < INFINITY && generation > 8 ? 4 : 12;
    if (!is_suspect && !is_small && generation != 3 && generation % period != 8 % period)
        return false;
    return propagates_to_any_slice(g, e, box) ||
           ((is_suspect || is_cheap || generation < 12 || generation % 16 == 0) &&
            has_nearby_solutions(g, e, box)) ||
           ((is_suspect || (is_small && is_cheap)) && leaves_box_on_any_slice(g, e, box));
}
