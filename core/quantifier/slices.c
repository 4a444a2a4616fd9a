/* The slices of all the boxes go level by level, so that a box that runs out of its budget has been
 * searched evenly. */
#include "core/quantifier/slices.h"

#include "core/contract/gain.h"
#include "core/model/exact.h"
#include "core/problem/cut.h"
#include "core/quantifier/body.h"
#include "core/quantifier/survey.h"

enum { USUAL_BUDGET = 128, MOST_LEVELS = 250 };

static bw_box *slice_at(const bw_searcher *s, const bw_level_of_slices *level, size_t i)
{
    return (bw_box *)(level->boxes + i * s->body->shape.bytes);
}

static bw_box *add_slice(const bw_searcher *s, bw_level_of_slices *level, size_t lane)
{
    level->lanes[level->count] = (uint8_t)lane;
    return slice_at(s, level, level->count++);
}

/* Takes in what a probe has left of the box; NULL if nothing. */
static void adopt_probe(const bw_searcher *s, bw_box_search *b, const bw_box *left,
                        const double *values)
{
    if (b->is_probed_away)
        return;
    b->is_probed_away = b->has_one_witness = !left;
    for (size_t i = 0; left && i < s->q->free; i++) {
        const bw_interval x =
            s->exists ? bw_pad_violators(left->x[i], b->free[i], s->body->discrete_of[i])
                      : left->x[i];
        b->unprobed[i] = bw_meet(b->unprobed[i], x);
        b->is_probed_away |= bw_is_empty(b->unprobed[i]);
    }
    if (!left) { /* of "for all", this is a counter-example */
        memmove(bw_noted_witness(s->q, b->note), values, s->q->bound * sizeof *values);
        b->note->has_witness = true;
    }
}

void bw_probe_bound_values(const bw_searcher *s, bw_box_search *const *searches,
                           const double *values, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    bw_box **probes = bw_borrow_boxes(s->p, BW_BATCH);
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = probes[lane];
        memcpy(box->x, searches[lane]->free, q->free * sizeof *box->x);
        for (size_t i = 0, v = q->free; i < q->bound; i++, v++)
            if (bw_is_empty(box->x[v] = bw_value_near(s->body, v, values[lane * q->bound + i])))
                lanes &= ~bw_lane((int)lane);
        bw_box_forget(&s->body->shape, box);
    }
    const bw_lanes left =
        lanes ? (s->exists ? bw_keep_violators : bw_keep_solutions)(s->p, probes, lanes) : 0;
    BW_EACH_LANE (lane, lanes)
        adopt_probe(s, searches[lane], left >> lane & 1 ? probes[lane] : NULL,
                    values + lane * q->bound);
    bw_return_boxes(s->p, probes);
}

/* An equation holds at a probe only where narrowing has found its root exactly. */
static void probe_middles(const bw_searcher *s, bw_box *const *slices,
                          bw_box_search *const *searches, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    double *values = s->workspace->numbers;
    BW_EACH_LANE (lane, lanes) {
        bool has_point = !q->has_equations;
        for (size_t i = 0, v = q->free; i < q->bound; i++, v++) {
            values[lane * q->bound + i] = bw_typical_point(slices[lane]->x[v]);
            has_point |= bw_is_point(slices[lane]->x[v]) && !s->body->discrete_of[v];
        }
        lanes ^= (bw_lanes)!has_point << lane;
    }
    bw_probe_bound_values(s, searches, values, lanes);
}

/* Goes on while that pays. Returns the lanes that it does not refute. */
static bw_lanes relax(const bw_searcher *s, bw_box *const *slices, bw_lanes lanes)
{
    enum { MOST_ROUNDS = 12 };
    const double worth_repeating = 0.5 + 0.05 * (double)s->q->bound; /* halvings */
    bw_box **before = bw_borrow_boxes(s->p, 1);
    BW_EACH_LANE (lane, lanes)
        for (int round = 0; round < MOST_ROUNDS; round++) {
            bw_box_copy(&s->body->shape, *before, slices[lane]);
            if (!bw_contract_by_lp(&s->workspace->tools[s->q->index].relaxation, s->p,
                                   slices[lane]) ||
                !bw_hc4(s->p, slices + lane, 1)) {
                lanes &= ~bw_lane((int)lane);
                break;
            }
            if (bw_halvings(&s->body->shape, *before, slices[lane], 1e-9) < worth_repeating)
                break;
        }
    bw_return_boxes(s->p, before);
    return lanes;
}

static void examine_level(const bw_searcher *s, const bw_level_of_slices *level)
{
    for (size_t next = 0; next < level->count;) {
        bw_box *slices[BW_BATCH];
        bw_box_search *searches[BW_BATCH];
        int count = 0;
        for (; count < BW_BATCH && next < level->count; next++) {
            (slices[count] = slice_at(s, level, next))->stage = BW_STAGE_EMPTY;
            searches[count] = bw_search_in_lane(s, level->lanes[next]);
            count += !searches[count]->is_probed_away;
        }
        bw_lanes lanes = bw_first_lanes(count);
        lanes =
            lanes ? (s->exists ? bw_keep_solutions : bw_keep_violators)(s->p, slices, lanes) : 0;
        lanes = s->q->relaxes ? relax(s, slices, lanes) : lanes;
        lanes = lanes ? bw_survey_slices(s->workspace, s->q, slices, searches, lanes) : 0;
        BW_EACH_LANE (lane, lanes) {
            const bw_stage stage = slices[lane]->stage;
            searches[lane]->wanted += stage == BW_STAGE_OPEN ? 2 : stage == BW_STAGE_FRESH;
            searches[lane]->has_finished_one |= stage == BW_STAGE_UNDECIDED;
        }
        probe_middles(s, slices, searches, lanes);
    }
}

static void finish_slice(const bw_searcher *s, bw_box_search *b, const bw_box *slice)
{
    for (size_t i = 0; i < s->q->free; i++)
        b->covered[i] = b->hull_count ? bw_hull(b->covered[i], slice->x[i]) : slice->x[i];
    bw_add_to_hulls(s->q, s->body, b, slice->x + s->q->free);
}

static void bisect(const bw_searcher *s, bw_box *lower, bw_box *upper)
{
    const size_t v = lower->split;
    const bw_interval x = lower->x[v];
    const bw_discrete *d = s->body->discrete_of[v];
    if (!d) {
        lower->x[v].hi = bw_cut_point(x, 0.5);
        upper->x[v].neg_lo = -lower->x[v].hi;
        return;
    }
    const bw_places places = bw_places_in(d, x);
    const int64_t middle = places.first + (places.last - places.first) / 2;
    lower->x[v] = bw_meet(x, bw_span_of(d, (bw_places){places.first, middle}));
    upper->x[v] = bw_meet(x, bw_span_of(d, (bw_places){middle + 1, places.last}));
}

/* Once a slice of equations is finished, the box will not be refuted, and the others are many. */
static bool goes_on(const bw_searcher *s, bw_box_search *b, int levels)
{
    if (b->is_probed_away || !b->wanted ||
        (b->has_finished_one && s->q->has_equations && !s->q->relaxes))
        return false;
    b->is_exhausted = b->spent + b->wanted > b->budget || levels == MOST_LEVELS;
    b->is_hopeless = b->is_exhausted && 10 * b->wanted > 9 * b->spent;
    b->spent += b->wanted;
    return !b->is_exhausted && !bw_is_interrupted(s->p, 64);
}

static size_t hulls_in(const bw_searcher *s, const bw_search_note *note)
{
    return note->hulls && note->hulls <= s->q->most_hulls ? note->hulls : 1;
}

static void load_hull(const bw_searcher *s, const bw_search_note *note, size_t k, bw_interval *x)
{
    for (size_t i = 0; i < s->q->bound; i++)
        x[i] = note->hulls ? bw_noted_hull(s->q, note, k)[i]
                           : s->body->model->variables.at[s->q->free + i].domain;
}

static void search_together(const bw_searcher *s, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    bw_level_of_slices *level = s->workspace->levels, *next = level + 1;
    level->count = 0;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = bw_search_in_lane(s, lane);
        b->spent = hulls_in(s, b->note);
        for (size_t k = 0; k < b->spent; k++) {
            bw_box *slice = add_slice(s, level, lane);
            memcpy(slice->x, b->free, q->free * sizeof *slice->x);
            load_hull(s, b->note, k, slice->x + q->free);
            bw_box_forget(&s->body->shape, slice);
        }
    }
    for (int levels = 1; level->count; levels++) {
        examine_level(s, level);
        BW_EACH_LANE (lane, lanes) {
            lanes ^= (bw_lanes)!goes_on(s, bw_search_in_lane(s, lane), levels) << lane;
            bw_search_in_lane(s, lane)->wanted = 0;
        }
        next->count = 0;
        for (size_t i = 0; i < level->count; i++) {
            const bw_box *slice = slice_at(s, level, i);
            const size_t lane = level->lanes[i];
            if (slice->stage == BW_STAGE_EMPTY)
                continue;
            if (slice->stage == BW_STAGE_UNDECIDED || !(lanes >> lane & 1)) {
                finish_slice(s, bw_search_in_lane(s, lane), slice);
                continue;
            }
            bw_box *first = memcpy(add_slice(s, next, lane), slice, s->body->shape.bytes);
            if (slice->stage == BW_STAGE_OPEN)
                bisect(s, first, memcpy(add_slice(s, next, lane), slice, s->body->shape.bytes));
        }
        bw_level_of_slices *done = level;
        level = next;
        next = done;
    }
}

/* A tiny box will not be split again, so it gets all the effort that there is. A box whose centre
 * has a witness will not be refuted, so its hulls are only narrowed. But the relaxation gains so
 * much on small hulls that a search still pays, for the children. A guess only needs starts for the
 * local solver. */
static size_t budget_for(const bw_searcher *s, const bw_box_search *b)
{
    const bool is_last = b->size < 1e-7 && !s->workspace->guesses;
    if ((b->witness && !s->q->relaxes) || (b->note->backoff && !is_last) ||
        (s->workspace->guesses && s->q->moves_witness))
        return s->q->most_hulls;
    const size_t effort =
                     is_last || b->note->effort > BW_MOST_EFFORT ? BW_MOST_EFFORT : b->note->effort,
                 wanted = (size_t)USUAL_BUDGET << effort;
    return wanted < s->workspace->most_slices ? wanted : s->workspace->most_slices;
}

/* As many boxes at a time as there is room for. */
void bw_bisect_slices(const bw_searcher *s, bw_lanes lanes)
{
    bw_lanes group = 0;
    size_t room = s->workspace->most_slices;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = bw_search_in_lane(s, lane);
        b->budget = budget_for(s, b);
        if (b->budget > room) {
            search_together(s, group);
            group = 0;
            room = s->workspace->most_slices;
        }
        group |= bw_lane((int)lane);
        room -= b->budget;
    }
    search_together(s, group);
}
