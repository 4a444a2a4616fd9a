#include "strategies/goal/give_up.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/base/rounding.h"
#include "core/explain/reason_store.h"
#include "core/newton/prove.h"

enum {
    MOST_STRIKES = 6,
    MOST_LOCAL_VARIABLES = 60,
    PROBES = 32,
    LOOKAHEAD = 128, /* nodes */
    LOOKAHEAD_DEPTH = BW_BATCH - BW_MAX_CHILDREN
};

double bw_horizon_of(const bw_model *model)
{
    double scale = 1;
    for (size_t i = 0; i < model->graph.constants.count; i++) {
        const double size = bw_magnitude(model->graph.constants.at[i].range);
        scale = bw_max(size > 0 ? bw_max(size, 1 / size) : 0, scale);
    }
    for (size_t v = 0; v < 2 * bw_stated_variables(model); v++) {
        const bw_interval domain = model->variables.at[v / 2].domain;
        const double size = fabs(v % 2 ? domain.hi : domain.neg_lo);
        scale = bw_max(size < BW_HUGE ? size : 0, scale);
    }
    return 16 * scale;
}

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
        g->horizon = bw_min(bw_horizon_of(problem->model), 1e9);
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
    const int count = bw_lane_count(noisy(g, p, bw_first_lanes(PROBES)));
    if (!count)
        return;
    const double before = bw_capped_width(box->x[box->split]);
    if (!bw_look_again(&e->contractor.second_look, p, box, 5))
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

static bool reach_equations(bw_local *l, bw_propagator *p)
{
    enum { MOST_STEPS = 30 };
    return bw_locals_converge(&l, p, 1, MOST_STEPS, BW_CONVERGED);
}

/* Finds a solution in floating point, steps aside, and finds one again. Beside a simple root the
 * search comes back. If it does not, and contraction cannot refute the new place, there is more. */
static bool has_continuum(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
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
    probe->state = (bw_box_state){.far.is_bounded = true};
    return moved > e->strategy->eps / 16 && bw_box_meet(&e->problem->shape, probe, box->x) &&
           bw_contract(&e->contractor, &e->chooser, &probe, 1) &&
           bw_prove_root(&e->contractor.newton, p, probe) == BW_STAGE_FRESH;
}

/* The first few generations are tried, and then ever fewer. */
static bool is_due_for_local_search(const bw_box *box)
{
    const int generation = box->state.generation;
    return box->state.far.strikes || generation < 3 || (generation < 16 && generation % 4 == 0) ||
           generation % 12 == 0;
}

static bool is_tiny(const bw_problem *problem, const bw_box *box)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (!(bw_width(box->x[v]) <= 1e-7 * bw_min(1 + bw_magnitude(box->x[v]), DBL_MAX)))
            return false;
    return true;
}

/* Searches a copy of the box depth first, in the probes. A tiny box is taken to be a root. */
static bool is_soon_searched(bw_flood_guard *g, bw_examiner *e, const bw_box *box)
{
    const bw_shape *shape = &e->problem->shape;
    bw_box **stack = g->probes;
    bw_box_copy(shape, stack[0], box);
    for (int count = 1, nodes = 0; count; nodes++) {
        bw_box *top = stack[count - 1];
        if (nodes == LOOKAHEAD || count == LOOKAHEAD_DEPTH)
            return false;
        if (bw_contract(&e->contractor, &e->chooser, &top, 1) && !bw_box_is_settled(shape, top) &&
            !is_tiny(e->problem, top))
            bw_choose_splits(&e->chooser, &e->contractor.propagator, &top, 1);
        else
            top->stage = BW_STAGE_EMPTY;
        if (top->stage != BW_STAGE_OPEN) {
            count--;
            continue;
        }
        const double cut = bw_cut_point(top->x[top->split], 0.5);
        bw_box_copy(shape, stack[count], top);
        top->x[top->split].hi = cut;
        stack[count++]->x[top->split].neg_lo = -cut;
    }
    return true;
}

static void judge_far_box(bw_flood_guard *g, bw_examiner *e, bw_box *box)
{
    if (box->state.far.is_searchable || (box->state.far.is_bounded && !box->state.far.strikes) ||
        !bw_lies_beyond(e->problem, box, g->horizon))
        return;
    if (is_soon_searched(g, e, box))
        box->state.far.is_searchable = true;
    else
        strike(box, 3);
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
        if (g->local.x && real >> lane & 1 && box->stage == BW_STAGE_OPEN &&
            box->state.far.strikes == strikes && is_due_for_local_search(box) &&
            has_continuum(g, e, box))
            strike(box, 1);
        if (g->horizon < INFINITY && box->stage == BW_STAGE_OPEN)
            judge_far_box(g, e, box);
        box->state.generation += problem->is_square && box->state.generation < UINT8_MAX - 3;
    }
}
