/* The goal of `ranges`: branch and bound toward all the ends of the ranges, in one tree.
 *
 * The proved solutions span an interval of each watched variable. A box inside all those intervals
 * can widen no range, and is dropped. One that sticks out by no more than the gap is finished, and
 * kept for a run with a smaller gap. Any other is worked on for the end at which it sticks out
 * most. So a solution beyond what has been reached always lies in a box. */
#include <stdlib.h>

#include "core/model/objective.h"
#include "strategies/branch/losses.h"
#include "strategies/branch/tails.h"
#include "strategies/flood/guard.h"
#include "strategies/goal/extremes.h"
#include "strategies/goal/optimise.h"

typedef struct {
    bw_extremes extremes;
    bw_losses losses;
    bw_box *domain; /* after propagation, once `has_domain` */
    bool has_domain;
} ranger;

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)model;
    return strategy->wants_ranges;
}

/* A domain such as [0.1, 0.1] has a width only by rounding. */
static double default_eps(const bw_problem *problem)
{
    double narrowest = 1;
    for (size_t v = 0; v < problem->stated; v++) {
        const bw_interval x = problem->model->variables.at[v].domain;
        if (bw_width(x) > 1e-9 * bw_magnitude(x))
            narrowest = bw_min(bw_width(x), narrowest);
    }
    return pow(10, bw_max(floor(log10(narrowest)), -290) - 8);
}

static bool init(bw_examiner *e)
{
    ranger *r = e->goal_state;
    if (!bw_extremes_init(&r->extremes, e->task, &e->contractor.propagator) ||
        !bw_losses_init(&r->losses, e->problem) ||
        !(r->domain = bw_allocate(1, e->problem->shape.bytes)))
        return false;
    e->incumbents = r->extremes.solutions;
    e->incumbent_count = e->task->ends->count;
    return true;
}

static void free_state(bw_examiner *e)
{
    ranger *r = e->goal_state;
    bw_extremes_free(&r->extremes);
    bw_losses_free(&r->losses);
    free(r->domain);
}

/* It only gives units, so it need not be right for a model with no solution. */
static const bw_box *domain_of(bw_examiner *e)
{
    ranger *r = e->goal_state;
    if (!r->has_domain) {
        bw_initial_box(e->problem, r->domain);
        if (!bw_hc4(&e->contractor.propagator, &r->domain, 1))
            bw_initial_box(e->problem, r->domain);
        r->has_domain = true;
    }
    return r->domain;
}

/* What the search need not look short of. */
static double mark_of(const bw_range_ends *ends, size_t end)
{
    return bw_max(bw_reached(ends, end),
                  atomic_load_explicit(&ends->given_up[end], memory_order_relaxed));
}

/* The width that the gap at this end is a share of. If the other end may have no bound, its
 * solutions would make that meaningless, so the size of this end's value caps it. */
static double width_for(bw_examiner *e, size_t end)
{
    const bw_range_ends *ends = e->task->ends;
    const double mark = mark_of(ends, end), other = mark_of(ends, bw_opposite(end)),
                 width = other > -INFINITY ? bw_max(mark + other, 0) : 0;
    return other < INFINITY && bw_outer_side(ends, domain_of(e), bw_opposite(end)) < INFINITY
               ? width
               : bw_min(width, bw_max(fabs(mark), 1));
}

static bool is_open_at(bw_examiner *e, const bw_box *box, size_t end)
{
    const double outer = bw_outer_side(e->task->ends, box, end), mark = mark_of(e->task->ends, end);
    return outer > mark && !bw_is_closed(e->strategy, mark, outer, 0.999 * width_for(e, end));
}

/* Positive: how far the box sticks out, in widths of the range. The domain has a say in that unit,
 * or a range that is nearly a point would keep all the others waiting. With no solution yet, the
 * outermost boxes go first. */
static double urgency_at(bw_examiner *e, const bw_box *box, size_t end)
{
    const double most = 1e6;
    const bw_range_ends *ends = e->task->ends;
    const bw_box *domain = domain_of(e);
    const double outer = bw_outer_side(ends, box, end), mark = mark_of(ends, end),
                 whole = bw_width(domain->x[ends->variables[end / 2]]);
    if (outer == INFINITY)
        return 4 * most;
    if (mark == -INFINITY)
        return most * (2 + (whole < INFINITY
                                ? (outer - bw_outer_side(ends, domain, end)) / (whole + 1e-300)
                                : outer / (1 + fabs(outer))));
    const double unit = width_for(e, end) + 0.01 * (whole < INFINITY ? whole : 1) + 1e-300;
    return bw_min((outer - mark) / unit, most);
}

/* Of a box: at how many ends it is open, and the most urgent of those. */
typedef struct {
    size_t open, end;
    double urgency;
} survey;

static survey survey_of(bw_examiner *e, const bw_box *box)
{
    survey s = {0};
    for (size_t end = 0; end < e->task->ends->count; end++) {
        if (!is_open_at(e, box, end))
            continue;
        const double urgency = urgency_at(e, box, end);
        if (!s.open++ || urgency > s.urgency)
            s = (survey){s.open, end, urgency};
    }
    return s;
}

static void finish(const bw_range_ends *ends, bw_box *box, bw_role role)
{
    box->stage = bw_sticks_out(ends, box) ? BW_STAGE_UNDECIDED : BW_STAGE_EMPTY;
    box->state.choice = 0;
    box->state.role = role;
}

/* Returns the box's survey, and finishes it if it is open nowhere. */
static survey finish_if_closed(bw_examiner *e, bw_box *box)
{
    const survey s = survey_of(e, box);
    if (!s.open)
        finish(e->task->ends, box, BW_ROLE_NEAR_OPTIMUM);
    return s;
}

static void keep_up_to(const bw_range_ends *ends, bw_box *box, size_t end, double value)
{
    bw_interval *x = &box->x[ends->variables[end / 2]];
    *(bw_is_upper_end(end) ? &x->hi : &x->neg_lo) = value;
}

/* Whether the box has a part short of what has been reached at this end. If so, it is cut off, and
 * copied to `rest` unless that is NULL. */
static bool cut_at_reached(bw_examiner *e, bw_box *box, size_t end, bw_box *rest)
{
    const bw_range_ends *ends = e->task->ends;
    const double reached = bw_reached(ends, end);
    if (bw_inner_side(ends, box, end) >= reached || bw_outer_side(ends, box, end) <= reached)
        return false;
    if (rest) {
        bw_box_copy(&e->problem->shape, rest, box);
        keep_up_to(ends, rest, end, reached);
    }
    keep_up_to(ends, box, bw_opposite(end), -reached);
    return true;
}

/* A box that sticks out at one end only is cut there, as by the bound on an objective. */
static void cut_if_alone(bw_examiner *e, bw_box *box)
{
    const bw_range_ends *ends = e->task->ends;
    size_t count = 0, last = 0;
    for (size_t end = 0; end < ends->count && count < 2; end++)
        if (bw_outer_side(ends, box, end) > bw_reached(ends, end)) {
            count++;
            last = end;
        }
    if (count == 1)
        cut_at_reached(e, box, last, NULL);
}

static bw_lanes prune(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (box->stage == BW_STAGE_OPEN)
            finish_if_closed(e, box);
        else if (!bw_sticks_out(e->task->ends, box))
            box->stage = BW_STAGE_EMPTY;
        else if (box->stage == BW_STAGE_FRESH)
            cut_if_alone(e, box);
        lanes ^= (bw_lanes)(box->stage == BW_STAGE_EMPTY) << lane;
    }
    return lanes;
}

/* The box's last chance is a search toward each open end. It then bounds those that are still open,
 * and an infinite bound leaves nothing to gain there. */
static void give_up(bw_examiner *e, bw_box *box)
{
    ranger *r = e->goal_state;
    bw_range_ends *ends = e->task->ends;
    bw_propagator *p = &e->contractor.propagator;
    for (size_t end = 0; end < ends->count; end++)
        if (is_open_at(e, box, end)) {
            bw_start_at_face(&r->extremes, box, end);
            bw_look_toward(&r->extremes, p, box, end, true);
        }
    for (size_t end = 0; end < ends->count && !p->was_interrupted; end++)
        if (is_open_at(e, box, end))
            bw_give_up_short_of(ends, end,
                                bw_outer_side(ends, box, end) == INFINITY
                                    ? INFINITY
                                    : bw_inner_side(ends, box, end));
    finish(ends, box, BW_ROLE_UNRESOLVED);
}

/* Such a box has no bounds, and lies far beyond the model's numbers. */
static bool may_never_close(bw_examiner *e, const bw_box *box)
{
    return e->contractor.recipe.handles_extremes && bw_reach_of(e->problem, box) == INFINITY &&
           bw_lies_beyond(e->problem, box, bw_max(bw_horizon_of(e->problem), 1e9));
}

/* Sharpens the box's bound at this end, looks for solutions there, and chooses the split. */
static void work_toward(bw_examiner *e, bw_box *box, size_t end, const double *smears)
{
    enum { MOST_STRIKES = 8, PARTS_OF_EPS = 8 };
    ranger *r = e->goal_state;
    const bw_range_ends *ends = e->task->ends;
    bw_contractor *c = &e->contractor;
    bw_propagator *p = &c->propagator;
    double *point = r->extremes.heuristic.point;
    bw_start_at_face(&r->extremes, box, end);
    memset(r->losses.weights, 0, e->problem->shape.comparisons * sizeof *r->losses.weights);
    bw_exchange *exchange = &r->extremes.heuristic.exchange;
    const size_t v = ends->variables[end / 2];
    if ((bw_uses(c, BW_CONTRACT_LINEAR) &&
         !bw_bound_by_lp(&c->relaxation, p, box, v, bw_is_upper_end(end), point,
                         r->losses.weights)) ||
        (bw_is_exchanging(exchange) &&
         !bw_bound_by_instances(exchange, p, box, v, bw_is_upper_end(end), point))) {
        box->stage = BW_STAGE_EMPTY;
        return;
    }
    const bool can_split =
        bw_choose_by_losses(&r->losses, p, box, smears, point, e->strategy->eps / PARTS_OF_EPS) &&
        bw_heed_tails(p, box, bw_has_solution(ends));
    box->stage = BW_STAGE_OPEN;
    if (is_open_at(e, box, end))
        bw_look_toward(&r->extremes, p, box, end, !can_split);
    if (!finish_if_closed(e, box).open)
        return;
    const bool is_suspect = may_never_close(e, box);
    if (!can_split || (is_suspect && box->state.far.strikes == MOST_STRIKES))
        give_up(e, box);
    else
        box->state.far.strikes += is_suspect;
}

/* For a box that is open at this end alone: finishes the part short of what has been reached.
 * Returns whether there was one, and stores it if it still sticks out elsewhere. */
static bool trim(bw_examiner *e, bw_box *box, size_t end, bw_box **pieces, int *count)
{
    bw_box *rest = bw_store_take(e->store);
    const bool is_cut = cut_at_reached(e, box, end, rest);
    if (is_cut)
        finish(e->task->ends, rest, BW_ROLE_NEAR_OPTIMUM);
    if (is_cut && rest->stage != BW_STAGE_EMPTY)
        pieces[(*count)++] = rest;
    else
        bw_store_release(e->store, rest);
    return is_cut;
}

static int decide(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    bw_propagator *p = &e->contractor.propagator;
    size_t aims[BW_BATCH];
    bw_lanes trimmed = 0, open = 0;
    int count = 0;
    BW_EACH_LANE (lane, lanes) {
        const survey s = finish_if_closed(e, boxes[lane]);
        aims[lane] = s.end;
        lanes ^= (bw_lanes)!s.open << lane;
        if (s.open == 1 && pieces)
            trimmed |= (bw_lanes)trim(e, boxes[lane], s.end, pieces, &count) << lane;
    }
    const bw_lanes refuted = trimmed ? trimmed & ~bw_hc4(p, boxes, trimmed) : 0;
    bw_label(boxes, refuted, BW_STAGE_EMPTY);
    lanes &= ~refuted;
    bw_score_by_smear(&e->chooser, p, boxes, lanes, bw_uses(&e->contractor, BW_CONTRACT_LINEAR));
    const bw_lanes undecided = bw_lanes_with_open_choice(p, boxes, lanes);
    BW_EACH_LANE (lane, lanes) {
        work_toward(e, boxes[lane], aims[lane],
                    e->chooser.scores + lane * e->problem->shape.variables);
        open |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_OPEN) << lane;
    }
    /* Slopes say nothing of the alternatives that are still open. */
    open &= e->strategy->split == BW_SPLIT_AUTO ? undecided : lanes;
    bw_choose_splits(&e->chooser, p, boxes, open);
    BW_EACH_LANE (lane, open)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            give_up(e, boxes[lane]);
    return count;
}

/* Among boxes that stick out as far, the larger go first, as with an objective. */
static void rank(bw_examiner *e, bw_box *const *boxes, int count, double *keys)
{
    for (int i = 0; i < count; i++) {
        double size = 0;
        for (size_t v = 0; v < e->problem->stated; v++)
            size += 1 - 1 / (1 + bw_width(boxes[i]->x[v]));
        keys[i] = bw_max(survey_of(e, boxes[i]).urgency, 1e-300) *
                  (1 + 1e-10 * size / (double)e->problem->stated);
    }
}

const bw_goal bw_ranging_goal = {
    .suits = suits,
    .reformulate = bw_watched_form,
    .adapt_recipe = bw_adapt_recipe_to_bounds,
    .default_eps = default_eps,
    .init_shared = bw_ends_init,
    .free_shared = bw_ends_free,
    .write_news = bw_ends_write_news,
    .read_news = bw_ends_read_news,
    .state_bytes = sizeof(ranger),
    .init = init,
    .free = free_state,
    .prune = prune,
    .decide = decide,
    .rank = rank,
    .must_reopen = bw_must_reopen_for_bounds,
    .seeks_extremes = true,
    .needs_whole_frontier = true,
};
