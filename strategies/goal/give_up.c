#include "strategies/goal/give_up.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/base/rounding.h"
#include "core/explain/reason_store.h"
#include "core/newton/prove.h"

enum { MOST_STRIKES = 6, MOST_LOCAL_VARIABLES = 60, PROBES = 32, TRIAL_NODES = 128 };

bool bw_lies_beyond(const bw_problem *problem, const bw_box *box, double horizon)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (-bw_min(box->x[v].neg_lo, box->x[v].hi) >= horizon &&
            bw_magnitude(problem->model->variables.at[v].domain) >= BW_HUGE)
            return true;
    return false;
}

/* The lanes in which a comparison that binds has no finite enclosure, and is not decided. */
static bw_lanes overflowing(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    bw_lanes found = 0;
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        const bw_condition *condition = &p->problem->conditions[*c];
        const bw_lanes due = binding->binds[*c] & ~found;
        bw_interval values[BW_BATCH];
        if (!due)
            continue;
        const bw_lanes undefined =
            p->problem->kernel->evaluate(&p->scratch, &condition->tape, boxes, due, values)
                .undefined;
        BW_EACH_LANE (lane, due & ~undefined)
            found |= (bw_lanes)(!bw_is_bounded(values[lane]) &&
                                !bw_is_subset(values[lane], condition->target.certain) &&
                                !bw_is_empty(bw_meet(values[lane], condition->target.possible)))
                     << lane;
    }
    bw_leave_frame(p);
    return found;
}

bool bw_flood_guard_init(bw_flood_guard *g, bw_examiner *e)
{
    const bw_problem *problem = e->problem;
    const double eps = e->strategy->eps;
    if (!e->contractor.recipe.handles_extremes || e->strategy->explain > BW_EXPLAIN_NONE)
        return true;
    /* With a coarse eps the user has asked for a paving, and gets it unless it would be vast. An
     * interval constant blurs the boundary of a paving, which is still worth having. */
    *g = (bw_flood_guard){true, problem->is_square || !problem->has_interval_constants,
                          eps * (!problem->is_square ? 256
                                 : eps <= 1e-6       ? 4
                                                     : 1024),
                          INFINITY, .probes = bw_batch_create(&problem->shape)};
    if (!g->probes)
        return false;
    bw_initial_box(problem, g->probes[0]);
    if (bw_reach_of(problem, g->probes[0]) >= BW_HUGE)
        g->horizon = bw_min(bw_horizon_of(problem), 1e9);
    const bw_rounding callers = bw_round_upward();
    g->may_overflow = overflowing(&e->contractor.propagator, g->probes, 1);
    bw_round_restore(callers);
    return !problem->is_square || problem->stated > MOST_LOCAL_VARIABLES ||
           (bw_workspace_init(&g->workspace, problem) &&
            bw_local_init(&g->local, problem, &g->workspace));
}

void bw_flood_guard_free(bw_flood_guard *g)
{
    bw_local_free(&g->local);
    bw_workspace_free(&g->workspace);
    free(g->probes);
}

/* At this share of the way through the part of x that is not far beyond its smallest number. */
static double point_of(bw_interval x, double share)
{
    const double near = bw_min(bw_max(0, bw_lo(x)), x.hi),
                 reach = bw_min(16 * (1 + fabs(near)), DBL_MAX),
                 lo = x.neg_lo < INFINITY ? bw_lo(x) : bw_max(near - reach, -DBL_MAX),
                 hi = x.hi < INFINITY ? x.hi : bw_min(near + reach, DBL_MAX);
    return bw_min(bw_max(share * hi + (1 - share) * lo, lo), hi);
}

/* Probe 0 is near the middle, 1 and 2 are near opposite corners, 3 is near the origin, and the rest
 * are anywhere. None is at a round number, where a root may well lie. */
static void place_probe(const bw_examiner *e, bw_box *probe, const bw_box *box, uint64_t index)
{
    const bw_problem *problem = e->problem;
    bw_box_copy(&problem->shape, probe, box);
    for (size_t v = 0; v < problem->stated; v++) {
        if (problem->discrete_of[v] || problem->model->variables.at[v].is_fixed)
            continue;
        bw_interval x = box->x[v];
        if (problem->is_square &&
            bw_width(x) <= e->strategy->eps + 0x1p-45 * bw_min(bw_magnitude(x), DBL_MAX))
            continue; /* it will not be split */
        /* In a paving, a box that hugs a surface is decided well enough. */
        const double margin = e->strategy->eps + 0x1p-30 * bw_min(bw_magnitude(x), 1e300);
        if (!problem->is_square && bw_width(x) < margin)
            x = bw_add(x, (bw_interval){margin, margin});
        const double near = bw_min(bw_max(0, bw_lo(x)), x.hi),
                     any = (double)(bw_mix(index << 32 | (v + 1)) >> 11) * 0x1p-53,
                     shares[] = {0.4 + 0.2 * any, 1e-9 * any, 1 - 1e-9 * any, any};
        if (index == 3)
            x = bw_meet(x, bw_add(bw_point(near), bw_between(-1, 1)));
        probe->x[v] = bw_point(point_of(x, shares[index < 3 ? index : 3]));
    }
}

/* The probes that are neither refuted nor solutions. */
static bw_lanes noisy(const bw_flood_guard *g, bw_propagator *p, bw_lanes lanes)
{
    const bw_lanes overflows = g->may_overflow ? overflowing(p, g->probes, lanes) : 0;
    lanes = bw_evaluate_only(p, g->probes, lanes & ~overflows);
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)bw_box_is_settled(&p->problem->shape, g->probes[lane]) << lane;
    return lanes | overflows;
}

static bool is_unrefuted_and_unproved(bw_examiner *e, bw_box *probe)
{
    probe->state = (bw_box_state){.far.is_bounded = true};
    return bw_contract(&e->contractor, &e->chooser, &probe, 1) &&
           bw_prove_root(&e->contractor.newton, &e->contractor.propagator, probe) == BW_STAGE_FRESH;
}

static void strike(bw_box *box, int count)
{
    const int strikes = box->state.far.strikes + count;
    box->state.far.strikes = strikes < MOST_STRIKES ? strikes : MOST_STRIKES;
    if (strikes > MOST_STRIKES)
        box->stage = BW_STAGE_UNDECIDED;
}

/* A box that is nearly all noise, or nearly free of it, is split for nothing: that closes in on the
 * edge of the noise, and makes few boxes. */
static void judge_noise(bw_flood_guard *g, bw_examiner *e, bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    for (uint64_t i = 0; i < PROBES; i++)
        place_probe(e, g->probes[i], box, i);
    const bw_lanes found = noisy(g, p, bw_first_lanes(PROBES));
    const int count = bw_lane_count(found);
    bw_box *first = count ? g->probes[__builtin_ctzll(found)] : NULL;
    if (!first ||
        (e->problem->is_square && !g->may_overflow && !is_unrefuted_and_unproved(e, first)))
        return;
    const double before = bw_capped_width(box->x[box->split]);
    bw_second_look *look = &e->contractor.second_look;
    const bool may_gain = !bw_look_again(look, p, first, 0);
    if (may_gain && !bw_look_again(look, p, box, 5))
        box->stage = BW_STAGE_EMPTY;
    else if (bw_capped_width(box->x[box->split]) < 0.6 * before)
        bw_choose_splits(&e->chooser, p, &box, 1);
    else if (count == PROBES)
        box->stage = BW_STAGE_UNDECIDED;
    else
        strike(box, 8 * count > PROBES && 8 * count < 7 * PROBES);
    if (box->stage == BW_STAGE_OPEN && !bw_can_split(box->x[box->split], 0))
        box->stage = BW_STAGE_UNDECIDED;
}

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
                *widest = bw_point(point_of(*widest, bw_random_share(&random)));
            else
                narrow |= bw_lane((int)i);
        }
        lanes = bw_hc4(&e->contractor.propagator, g->probes, lanes & ~narrow);
    }
    return narrow && is_unrefuted_and_unproved(e, g->probes[__builtin_ctzll(narrow)]);
}

static bool reach_equations(bw_local *l, bw_propagator *p)
{
    enum { MOST_STEPS = 30 };
    return bw_locals_converge(&l, p, 1, MOST_STEPS, BW_CONVERGED);
}

/* Finds a solution in floating point, steps aside, and finds one again. Beside a simple root the
 * search comes back. If it does not, and contraction cannot refute the new place, there is more. */
static bool has_nearby_solutions(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    bw_local *l = &g->local;
    const size_t n = e->problem->stated;
    bw_box *probe = g->probes[0];
    double *first = l->best, *steps = l->best_slope;
    place_probe(e, probe, box, 0);
    for (size_t v = 0; v < n; v++)
        first[v] = probe->x[v].hi;
    if (!bw_local_start(l, p, box, first))
        return false;
    memcpy(l->room, box->x, n * sizeof *l->room);
    if (!reach_equations(l, p))
        return false;
    for (size_t v = 0; v < n; v++) {
        first[v] = l->x[v];
        steps[v] = l->scales[v] > 0 ? bw_min(bw_width(box->x[v]), 1 + fabs(first[v])) / 8 : 0;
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
    return moved > e->strategy->eps / 16 && bw_box_meet(&e->problem->shape, probe, box->x) &&
           is_unrefuted_and_unproved(e, probe);
}

static bool is_within(const bw_problem *problem, const bw_box *box, double share)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (!(bw_width(box->x[v]) <= share * bw_min(1 + bw_magnitude(box->x[v]), DBL_MAX)))
            return false;
    return true;
}

typedef enum { TRIAL_ENDED, TRIAL_MET_UNDECIDED, TRIAL_TOO_LONG } trial;

/* Searches the first probe depth first, for at most so many nodes. */
static trial search_on_trial(bw_flood_guard *g, bw_examiner *e, int most_nodes)
{
    const bw_shape *shape = &e->problem->shape;
    bw_contractor *c = &e->contractor;
    bw_box **stack = g->probes;
    for (int count = 1, nodes = 0; count; nodes++) {
        bw_box *top = stack[count - 1];
        if (nodes == most_nodes || count == BW_BATCH)
            return TRIAL_TOO_LONG;
        if (!bw_contract(c, &e->chooser, &top, 1) || bw_box_is_settled(shape, top) ||
            (e->problem->is_square && is_within(e->problem, top, 1e-7) &&
             bw_prove_root(&c->newton, &c->propagator, top) != BW_STAGE_FRESH)) {
            count--;
            continue;
        }
        bw_choose_splits(&e->chooser, &c->propagator, &top, 1);
        if (top->stage != BW_STAGE_OPEN)
            return TRIAL_MET_UNDECIDED;
        const double cut = bw_cut_point(top->x[top->split], 0.5);
        bw_box_copy(shape, stack[count], top);
        top->x[top->split].hi = cut;
        stack[count++]->x[top->split].neg_lo = -cut;
    }
    return TRIAL_ENDED;
}

/* The surest test, and the slowest: whether the search itself leaves a box on some slice. */
static bool leaves_box_on_any_slice(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    enum { NODES = 48 };
    bw_box *probe = g->probes[0];
    bw_box_copy(&e->problem->shape, probe, box);
    size_t widest = box->split;
    for (size_t v = 0; v < e->problem->stated; v++)
        widest = bw_width(box->x[v]) > bw_width(box->x[widest]) ? v : widest;
    const double start = point_of(box->x[widest], 0.41421356);
    probe->x[widest] = bw_meet(box->x[widest], bw_between(start, start + e->strategy->eps / 2));
    probe->state = (bw_box_state){.far.is_bounded = true};
    return search_on_trial(g, e, NODES) == TRIAL_MET_UNDECIDED;
}

/* The first few generations are tried, and then ever fewer. A healthy search has hardly any open
 * boxes that are small, so those can have every test. */
static bool has_continuum(bw_flood_guard *g, bw_examiner *e, const bw_box *box, bool is_noisy)
{
    const int generation = box->state.generation;
    const bool is_suspect = is_noisy || box->state.far.strikes || is_within(e->problem, box, 1e-3);
    if (!is_suspect && generation >= 3 && generation % (generation < 16 ? 4 : 12))
        return false;
    return propagates_to_any_slice(g, e, box) || has_nearby_solutions(g, e, box) ||
           (is_suspect && leaves_box_on_any_slice(g, e, box));
}

static void judge_far_box(bw_flood_guard *g, bw_examiner *e, bw_box *box, bool has_sign)
{
    if (box->state.far.is_searchable || (box->state.far.is_bounded && !box->state.far.strikes) ||
        !bw_lies_beyond(e->problem, box, g->horizon))
        return;
    bw_box_copy(&e->problem->shape, g->probes[0], box);
    if (has_sign)
        box->stage = BW_STAGE_UNDECIDED;
    else if (search_on_trial(g, e, TRIAL_NODES) == TRIAL_ENDED)
        box->state.far.is_searchable = true;
    else
        strike(box, 4);
}

void bw_guard_against_floods(bw_flood_guard *g, bw_examiner *e, bw_box *const *boxes,
                             bw_lanes lanes)
{
    const bw_problem *problem = e->problem;
    bw_lanes wide = 0, suspects = 0;
    BW_EACH_LANE (lane, g->is_on ? lanes : 0)
        wide |= (bw_lanes)((bw_width(boxes[lane]->x[boxes[lane]->split]) > g->least_width) &
                           (boxes[lane]->stage == BW_STAGE_OPEN))
                << lane;
    bw_lanes real = 0;
    BW_EACH_LANE (lane, g->looks_for_noise ? wide : 0)
        if (!problem->discrete_of[boxes[lane]->split]) {
            place_probe(e, g->probes[lane], boxes[lane], 0);
            real |= bw_lane((int)lane);
        }
    if (real)
        suspects = noisy(g, &e->contractor.propagator, real);
    BW_EACH_LANE (lane, wide) {
        bw_box *box = boxes[lane];
        const int strikes = box->state.far.strikes;
        if (real >> lane & 1 && (suspects >> lane & 1 || strikes))
            judge_noise(g, e, box);
        else if (g->local.x && is_within(problem, box, 1e-3) &&
                 !bw_look_again(&e->contractor.second_look, &e->contractor.propagator, box, 0))
            box->stage = BW_STAGE_EMPTY;
        if (g->local.x && real >> lane & 1 && box->stage == BW_STAGE_OPEN &&
            box->state.far.strikes == strikes && has_continuum(g, e, box, suspects >> lane & 1))
            strike(box, 1 + box->state.generation / 6); /* found late, it is in many pieces */
        if (g->horizon < INFINITY && box->stage == BW_STAGE_OPEN)
            judge_far_box(g, e, box, box->state.far.strikes > strikes);
        box->state.role = box->stage == BW_STAGE_UNDECIDED ? BW_ROLE_UNRESOLVED : BW_NO_ROLE;
        box->state.generation += problem->is_square && box->state.generation < UINT8_MAX - 3;
    }
}
