#include "strategies/flood/guard.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/explain/reason_store.h"
#include "strategies/flood/continuum.h"
#include "strategies/flood/probes.h"

enum { MOST_STRIKES = 6, MOST_LOCAL_VARIABLES = 60, PROBES = 32, TRIAL_NODES = 128 };

bool bw_lies_beyond(const bw_problem *problem, const bw_box *box, double horizon)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (!problem->discrete_of[v] && -bw_min(box->x[v].neg_lo, box->x[v].hi) >= horizon &&
            bw_magnitude(problem->model->variables.at[v].domain) >= BW_HUGE)
            return true;
    return false;
}

bool bw_flood_guard_init(bw_flood_guard *g, bw_examiner *e)
{
    const bw_problem *problem = e->problem;
    const double eps = e->strategy->eps;
    if (!e->contractor.recipe.handles_extremes || e->strategy->explain > BW_EXPLAIN_NONE)
        return true;
    /* With a coarse eps the user has asked for a paving. Interval constants blur the boundary of a
     * paving, which is still worth having. */
    const bool seeks_roots = problem->is_square && eps <= 1e-6;
    *g = (bw_flood_guard){true,
                          seeks_roots,
                          seeks_roots || !problem->has_interval_constants,
                          eps * (seeks_roots ? 32 : 256),
                          INFINITY,
                          .probes = bw_batch_create(&problem->shape)};
    if (!g->probes)
        return false;
    bw_initial_box(problem, g->probes[0]);
    if (bw_reach_of(problem, g->probes[0]) >= BW_HUGE)
        g->horizon = bw_min(bw_horizon_of(problem), 1e9);
    const bw_rounding callers = bw_round_upward();
    g->may_overflow = bw_overflowing(&e->contractor.propagator, g->probes, 1);
    bw_round_restore(callers);
    return !seeks_roots || problem->stated > MOST_LOCAL_VARIABLES ||
           (bw_workspace_init(&g->workspace, problem) &&
            bw_local_init(&g->local, problem, &g->workspace));
}

void bw_flood_guard_free(bw_flood_guard *g)
{
    bw_local_free(&g->local);
    bw_workspace_free(&g->workspace);
    free(g->probes);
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
        bw_place_probe(g, e, g->probes[i], box, i);
    const bw_lanes found = bw_noisy_probes(g, p, bw_first_lanes(PROBES));
    const int count = bw_lane_count(found);
    bw_box *first = count ? g->probes[__builtin_ctzll(found)] : NULL;
    if (!first || (g->seeks_roots && !g->may_overflow && !bw_stays_undecided(e, first)))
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

static void judge_far_box(bw_flood_guard *g, bw_examiner *e, bw_box *box, bool has_sign)
{
    if (box->state.far.is_searchable || (box->state.far.is_bounded && !box->state.far.strikes) ||
        !bw_lies_beyond(e->problem, box, g->horizon))
        return;
    bw_box_copy(&e->problem->shape, g->probes[0], box);
    if (has_sign)
        box->stage = BW_STAGE_UNDECIDED;
    else if (bw_search_on_trial(g, e, TRIAL_NODES) == BW_TRIAL_ENDED)
        box->state.far.is_searchable = true;
    else
        strike(box, 4);
}

/* A continuum that is found late is in many pieces already, so its strikes count for more. But no
 * one guess finishes a box. */
void bw_guard_against_floods(bw_flood_guard *g, bw_examiner *e, bw_box *const *boxes,
                             bw_lanes lanes)
{
    const bw_problem *problem = e->problem;
    bw_lanes wide = 0, suspects = 0;
    BW_EACH_LANE (lane, g->is_on ? lanes : 0)
        wide |= (bw_lanes)((bw_width(boxes[lane]->x[boxes[lane]->split]) > g->least_width) &
                           (boxes[lane]->stage == BW_STAGE_OPEN))
                << lane;
    bw_lanes real = 0, due = 0;
    BW_EACH_LANE (lane, g->looks_for_noise ? wide : 0)
        if (!problem->discrete_of[boxes[lane]->split]) {
            real |= bw_lane((int)lane);
            due |= (bw_lanes)(!g->seeks_roots || boxes[lane]->state.generation % 4 == 0) << lane;
        }
    BW_EACH_LANE (lane, due)
        bw_place_probe(g, e, g->probes[lane], boxes[lane], 0);
    if (due)
        suspects = bw_noisy_probes(g, &e->contractor.propagator, due);
    BW_EACH_LANE (lane, wide) {
        bw_box *box = boxes[lane];
        const int strikes = box->state.far.strikes;
        if (real >> lane & 1 && (suspects >> lane & 1 || strikes))
            judge_noise(g, e, box);
        else if (g->local.x && due >> lane & 1 && problem->stated <= 3 &&
                 bw_is_small(problem, box, 1e-3) &&
                 !bw_look_again(&e->contractor.second_look, &e->contractor.propagator, box, 0))
            box->stage = BW_STAGE_EMPTY;
        if (g->local.x && real >> lane & 1 && box->stage == BW_STAGE_OPEN &&
            box->state.far.strikes == strikes && bw_has_continuum(g, e, box, suspects >> lane & 1))
            strike(box, box->state.generation < 5 ? 1 : box->state.generation < 10 ? 2 : 3);
        if (g->horizon < INFINITY && box->stage == BW_STAGE_OPEN)
            judge_far_box(g, e, box, box->state.far.strikes > strikes);
        box->state.role = box->stage == BW_STAGE_UNDECIDED ? BW_ROLE_UNRESOLVED : BW_NO_ROLE;
        box->state.generation += g->seeks_roots; /* it may wrap around */
    }
}
