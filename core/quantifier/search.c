/* The slices of all the boxes go level by level, so that a box that runs out of its budget has been
 * searched evenly. What happens to a box depends on no other. */
#include "core/quantifier/search.h"

#include "core/base/random.h"
#include "core/contract/gain.h"
#include "core/model/exact.h"
#include "core/problem/cut.h"
#include "core/quantifier/body.h"
#include "core/quantifier/climb.h"
#include "core/quantifier/survey.h"

enum { USUAL_BUDGET = 128, MOST_EFFORT = 8, MOST_LEVELS = 250 };

typedef struct {
    const bw_quantifier_call *call;
    const bw_quantified *q;
    bw_quantifier_workspace *workspace;
    bw_propagator *p; /* the body's */
    const bw_problem *body;
    bool exists;
} searcher;

static searcher searcher_for(const bw_quantifier_call *call)
{
    bw_propagator *p = bw_enter_body(call->propagator, call->q->body);
    return (searcher){call, call->q,    call->propagator->quantifiers,
                      p,    p->problem, call->q->stated->kind == BW_EXISTS};
}

static bw_box_search *search_of(const searcher *s, size_t lane)
{
    return (bw_box_search *)(s->workspace->states + lane * s->workspace->state_bytes);
}

static bw_box *slice_at(const searcher *s, const bw_level_of_slices *level, size_t i)
{
    return (bw_box *)(level->boxes + i * s->body->shape.bytes);
}

static bw_box *add_slice(const searcher *s, bw_level_of_slices *level, size_t lane)
{
    level->lanes[level->count] = (uint8_t)lane;
    return slice_at(s, level, level->count++);
}

/* The caller then fills in `free`. `note` may be NULL. */
static bw_box_search *begin(const searcher *s, size_t lane, const bw_search_note *note)
{
    const bw_quantified *q = s->q;
    bw_box_search *b = search_of(s, lane);
    bw_interval *arrays = (bw_interval *)(b + 1), *hulls = arrays + 3 * q->free;
    *b = (bw_box_search){arrays, arrays + q->free, arrays + 2 * q->free, hulls,
                         .note = (bw_search_note *)(hulls + (q->most_hulls + 1) * q->bound)};
    if (note)
        memcpy(b->note, note, bw_search_note_bytes(q));
    else
        memset(b->note, 0, bw_search_note_bytes(q));
    return b;
}

/* Returns false if none of the box is among the violators that the note has. */
static bool meet_noted_violators(const bw_quantified *q, const bw_search_note *note, bw_interval *x)
{
    bool is_inhabited = true;
    for (size_t i = 0; note->has_violators && i < q->free; i++) {
        x[i] = bw_meet(x[i], bw_noted_violators(note)[i]);
        is_inhabited &= !bw_is_empty(x[i]);
    }
    return is_inhabited;
}

/* Takes in what a probe has left of the box; NULL if nothing. */
static void adopt_probe(const searcher *s, bw_box_search *b, const bw_box *left,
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

/* `values` has a row for each lane, with a value for each bound variable. */
static void probe(const searcher *s, bw_box_search *const *searches, const double *values,
                  bw_lanes lanes)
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
static void probe_middles(const searcher *s, bw_box *const *slices, bw_box_search *const *searches,
                          bw_lanes lanes)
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
    probe(s, searches, values, lanes);
}

/* Goes on while that pays. Returns the lanes that it does not refute. */
static bw_lanes relax(const searcher *s, bw_box *const *slices, bw_lanes lanes)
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

static void examine_level(const searcher *s, const bw_level_of_slices *level)
{
    for (size_t next = 0; next < level->count;) {
        bw_box *slices[BW_BATCH];
        bw_box_search *searches[BW_BATCH];
        int count = 0;
        for (; count < BW_BATCH && next < level->count; next++) {
            (slices[count] = slice_at(s, level, next))->stage = BW_STAGE_EMPTY;
            searches[count] = search_of(s, level->lanes[next]);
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

static void finish_slice(const searcher *s, bw_box_search *b, const bw_box *slice)
{
    for (size_t i = 0; i < s->q->free; i++)
        b->covered[i] = b->hull_count ? bw_hull(b->covered[i], slice->x[i]) : slice->x[i];
    bw_add_to_hulls(s->q, s->body, b, slice->x + s->q->free);
}

static void bisect(const searcher *s, bw_box *lower, bw_box *upper)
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
static bool goes_on(const searcher *s, bw_box_search *b, int levels)
{
    if (b->is_probed_away || !b->wanted ||
        (b->has_finished_one && s->q->has_equations && !s->q->relaxes))
        return false;
    b->is_exhausted = b->spent + b->wanted > b->budget || levels == MOST_LEVELS;
    b->is_hopeless = b->is_exhausted && 10 * b->wanted > 9 * b->spent;
    b->spent += b->wanted;
    return !b->is_exhausted && !bw_is_interrupted(s->p, 64);
}

static size_t hulls_in(const searcher *s, const bw_search_note *note)
{
    return note->hulls && note->hulls <= s->q->most_hulls ? note->hulls : 1;
}

static void load_hull(const searcher *s, const bw_search_note *note, size_t k, bw_interval *x)
{
    for (size_t i = 0; i < s->q->bound; i++)
        x[i] = note->hulls ? bw_noted_hull(s->q, note, k)[i]
                           : s->body->model->variables.at[s->q->free + i].domain;
}

static void search_together(const searcher *s, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    bw_level_of_slices *level = s->workspace->levels, *next = level + 1;
    level->count = 0;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = search_of(s, lane);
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
            lanes ^= (bw_lanes)!goes_on(s, search_of(s, lane), levels) << lane;
            search_of(s, lane)->wanted = 0;
        }
        next->count = 0;
        for (size_t i = 0; i < level->count; i++) {
            const bw_box *slice = slice_at(s, level, i);
            const size_t lane = level->lanes[i];
            if (slice->stage == BW_STAGE_EMPTY)
                continue;
            if (slice->stage == BW_STAGE_UNDECIDED || !(lanes >> lane & 1)) {
                finish_slice(s, search_of(s, lane), slice);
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
static size_t budget_for(const searcher *s, const bw_box_search *b)
{
    const bool is_last = b->size < 1e-7 && !s->workspace->guesses;
    if ((b->witness && !s->q->relaxes) || (b->note->rest && !is_last) ||
        (s->workspace->guesses && s->q->moves_witness))
        return s->q->most_hulls;
    const size_t effort = is_last || b->note->effort > MOST_EFFORT ? MOST_EFFORT : b->note->effort,
                 wanted = (size_t)USUAL_BUDGET << effort;
    return wanted < s->workspace->most_slices ? wanted : s->workspace->most_slices;
}

/* As many boxes at a time as there is room for. */
static void search_all(const searcher *s, bw_lanes lanes)
{
    bw_lanes group = 0;
    size_t room = s->workspace->most_slices;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = search_of(s, lane);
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

/* Of several witnesses of the centre, the one that moves least is kept for the children. */
static void try_witness(const searcher *s, bw_box_search *b, const double *start, uint64_t seed)
{
    bw_witness_finder *finder = &s->workspace->tools[s->q->index].finder;
    const bw_witness_outcome outcome =
        bw_find_moving_witness(finder, b->free, start, seed, !s->workspace->guesses);
    if (outcome == BW_NO_WITNESS || (outcome == b->witness && finder->follower.motion > b->motion))
        return;
    b->witness = outcome;
    b->motion = finder->follower.motion;
    b->is_probed_away = b->has_one_witness = outcome == BW_WITNESS_THROUGHOUT;
    b->note->has_witness = true;
    for (size_t i = 0; i < s->q->bound; i++)
        bw_noted_witness(s->q, b->note)[i] = bw_middle(finder->local.at->x[s->q->free + i]);
}

/* From random points of the hulls. A witness that the box has may be a poor one, near a limit or a
 * singularity that another is clear of, so now and then it gets a rival. */
static void look_for_witnesses(const searcher *s, bw_box_search *b)
{
    const bw_quantified *q = s->q;
    double *start = s->workspace->numbers;
    uint64_t random = 0;
    for (size_t i = 0; i < q->free; i++)
        random =
            bw_mix(random + ((const bw_bits *)&b->free[i])[0]) + ((const bw_bits *)&b->free[i])[1];
    const bool is_last = b->size < 1e-7 && !s->workspace->guesses;
    const int usual = 2 - (b->note->misses > 1) - s->workspace->guesses,
              tries = is_last      ? 12
                      : b->witness ? bw_random_bits(&random) % 4 == 0
                                   : usual;
    for (int k = 0; k < tries && !b->is_probed_away && (k == 0 || !b->witness || is_last); k++) {
        const bw_interval *hull = b->hulls + bw_random_bits(&random) % b->hull_count * q->bound;
        for (size_t i = 0; i < q->bound; i++) {
            const double middle = bw_typical_point(hull[i]),
                         reach = bw_min(bw_width(hull[i]), 20 * (1 + fabs(middle)));
            start[i] = middle + (bw_random_share(&random) - 0.5) * reach;
        }
        try_witness(s, b, start, k % 2 ? 0 : bw_random_bits(&random) | 1);
    }
}

/* Where the slices were too many, their middles may all have missed a narrow peak. */
static void look_for_violators(const searcher *s, bw_box_search *b)
{
    enum { STEPS = 8 };
    const size_t n = s->q->bound;
    double *values = s->workspace->numbers;
    bw_box_search *searches[BW_BATCH];
    for (size_t k = 0; k < b->hull_count; k++) {
        for (size_t i = 0; i < n; i++)
            values[k * n + i] = bw_typical_point(b->hulls[k * n + i]);
        bw_climb_to_violator(s->p, s->q, b->free, values + k * n, STEPS);
        searches[k] = b;
    }
    probe(s, searches, values, bw_first_lanes((int)b->hull_count));
}

/* Searches the boxes that were begun, in these lanes. */
static void run(const searcher *s, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    bw_box_search *searches[BW_BATCH] = {NULL};
    bw_lanes hinted = 0, open = 0;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = searches[lane] = search_of(s, lane);
        memcpy(b->unprobed, b->free, q->free * sizeof *b->free);
        if (b->note->has_witness && q->moves_witness)
            try_witness(s, b, bw_noted_witness(q, b->note), 0);
    }
    BW_EACH_LANE (lane, s->exists && !q->has_equations ? lanes : 0) {
        const bw_search_note *note = searches[lane]->note;
        hinted |= (bw_lanes)(note->has_witness && !searches[lane]->is_probed_away) << lane;
        memcpy(s->workspace->numbers + lane * q->bound, bw_noted_witness(q, note),
               q->bound * sizeof(double));
    }
    probe(s, searches, s->workspace->numbers, hinted);
    BW_EACH_LANE (lane, lanes) {
        const bool is_guessed = s->workspace->guesses && searches[lane]->witness;
        open |= (bw_lanes) !(searches[lane]->is_probed_away || is_guessed) << lane;
    }
    search_all(s, open);
    BW_EACH_LANE (lane, open) {
        bw_box_search *b = searches[lane];
        if (b->hull_count && !b->is_probed_away && q->moves_witness)
            look_for_witnesses(s, b);
        else if (!b->is_probed_away && b->is_exhausted && !s->exists && bw_can_climb(s->body))
            look_for_violators(s, b);
    }
}

/* After a search that ran out, the next is twice as long. If it was far from its end, a few
 * generations go without one first. So where no effort would do, most boxes take little. */
static void plan_effort(const bw_quantified *q, const bw_box_search *b, bw_search_note *note)
{
    note->misses = b->witness || !b->is_exhausted ? 0 : note->misses + (note->misses < UINT8_MAX);
    if (b->witness) { /* so no effort would have refuted the parent */
        note->effort -= note->effort > 0;
        note->rest = q->relaxes && b->is_exhausted && !note->rest;
    } else if (note->rest) {
        note->rest--;
    } else if (b->is_exhausted) {
        note->effort += note->effort < MOST_EFFORT;
        note->rest = (uint8_t)(b->is_hopeless ? 4 * note->effort - 3 : note->effort - 1);
    }
}

/* Brings the note up to date. Returns whether some violator is left. */
static bool write_note(const searcher *s, bw_box_search *b)
{
    const bw_quantified *q = s->q;
    bw_search_note *note = b->note;
    bw_interval *violators = s->exists ? b->unprobed : b->covered;
    for (size_t i = 0; !s->exists && i < q->free; i++)
        violators[i] = bw_pad_violators(violators[i], b->free[i], s->body->discrete_of[i]);
    const bool is_left = meet_noted_violators(q, note, violators);
    memcpy(bw_noted_violators(note), violators, q->free * sizeof *violators);
    memcpy(bw_noted_hull(q, note, 0), b->hulls, b->hull_count * q->bound * sizeof *b->hulls);
    note->has_violators = true;
    note->hulls = (uint8_t)b->hull_count;
    plan_effort(q, b, note);
    return is_left;
}

static bw_truth conclude(const searcher *s, bw_box_search *b)
{
    if (b->is_probed_away)
        return s->exists ? BW_TRUE : BW_FALSE;
    if (s->workspace->guesses && s->q->moves_witness)
        return b->witness ? BW_TRUE : BW_FALSE;
    if (!b->hull_count)
        return s->exists ? BW_FALSE : BW_TRUE;
    return write_note(s, b) ? BW_UNKNOWN : BW_TRUE;
}

static bw_search_note *note_of(const bw_quantifier_call *call, size_t lane)
{
    return call->owners ? bw_search_note_of(call->propagator->problem, call->q, call->owners[lane])
                        : NULL;
}

/* Returns the lanes in which the note shows that the formula holds, and leaves in `covered` of the
 * others the violators that it allows. */
static bw_lanes begin_all(const searcher *s, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_model *outer = s->call->propagator->problem->model;
    bw_lanes entailed = 0;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = begin(s, lane, note_of(s->call, lane));
        for (size_t i = 0; i < s->q->free; i++) {
            const uint32_t v = s->q->stated->arguments.at[i];
            b->covered[i] = b->free[i] = boxes[lane]->x[v];
            if (!outer->variables.at[v].value_count ||
                !bw_is_fixed(s->call->propagator->problem->discrete_of[v], boxes[lane]))
                b->size = bw_max(bw_relative_width(&outer->variables.at[v], b->free[i]), b->size);
        }
        entailed |= (bw_lanes)!meet_noted_violators(s->q, b->note, b->covered) << lane;
    }
    return entailed;
}

static void store(const bw_quantified *q, bw_box *box, const bw_interval *free)
{
    for (size_t i = 0; i < q->free; i++)
        box->x[q->stated->arguments.at[i]] = free[i];
}

/* The violators are what the last search has noted, so they take no other. */
bw_verdict bw_search_slices(const bw_quantifier_call *call, bw_separation purpose,
                            bw_box *const *boxes, bw_lanes lanes)
{
    const searcher s = searcher_for(call);
    bw_verdict verdict = {.entailed = begin_all(&s, boxes, lanes)};
    lanes &= ~verdict.entailed;
    BW_EACH_LANE (lane, purpose == BW_TO_VIOLATORS ? lanes : 0)
        store(s.q, boxes[lane], search_of(&s, lane)->covered);
    if (purpose == BW_TO_VIOLATORS)
        return verdict;
    run(&s, lanes);
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = search_of(&s, lane);
        const bw_truth truth = conclude(&s, b);
        verdict.refuted |= (bw_lanes)(truth == BW_FALSE) << lane;
        verdict.entailed |= (bw_lanes)(truth == BW_TRUE) << lane;
        if (call->may_note && truth != BW_FALSE)
            memcpy(note_of(call, lane), b->note, bw_search_note_bytes(s.q));
        if (purpose == BW_TO_SOLUTIONS && truth == BW_UNKNOWN)
            store(s.q, boxes[lane], s.exists ? b->covered : b->unprobed);
    }
    return verdict;
}

const bw_certificate *bw_propose_certificate(bw_propagator *p, const bw_quantified *q,
                                             const bw_interval *free, const double *hint,
                                             double slack)
{
    const bw_quantifier_call call = {p, .q = q};
    const searcher s = searcher_for(&call);
    bw_box_search *b = begin(&s, 0, NULL);
    for (size_t i = 0; i < q->free; i++) {
        b->free[i] = free[i];
        b->size = bw_max(bw_relative_width(
                             &p->problem->model->variables.at[q->stated->arguments.at[i]], free[i]),
                         b->size);
    }
    b->note->effort = 2;
    b->note->has_witness = hint != NULL;
    if (hint)
        memcpy(bw_noted_witness(q, b->note), hint, q->bound * sizeof *hint);
    s.workspace->tools[q->index].finder.forms.slack = slack;
    run(&s, 1);
    s.workspace->tools[q->index].finder.forms.slack = 0;
    if (b->witness == BW_WITNESS_THROUGHOUT)
        return &s.workspace->tools[q->index].finder.certificate;
    for (size_t i = 0, v = q->free; b->has_one_witness && i < q->bound; i++, v++)
        s.workspace->fixed.centre[v] = bw_value_near(s.body, v, bw_noted_witness(q, b->note)[i]);
    return b->has_one_witness ? &s.workspace->fixed : NULL;
}

bool bw_find_counterexample(bw_propagator *p, const bw_quantified *q, bw_box *box, double *values)
{
    const bw_quantifier_call call = {p, .q = q};
    const searcher s = searcher_for(&call);
    const bw_box_search *b = search_of(&s, 0);
    begin_all(&s, &box, 1);
    run(&s, 1);
    if (b->has_one_witness)
        memcpy(values, bw_noted_witness(q, b->note), q->bound * sizeof *values);
    return b->has_one_witness;
}
