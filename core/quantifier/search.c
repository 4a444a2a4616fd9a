/* The steps of a search: try the noted witness, search the slices (slices.c), look for a new
 * witness, and write the note. What happens to a box depends on no other. */
#include "core/quantifier/search.h"

#include "core/base/random.h"
#include "core/model/exact.h"
#include "core/problem/cut.h"
#include "core/quantifier/body.h"
#include "core/quantifier/climb.h"
#include "core/quantifier/slices.h"

static bw_searcher searcher_for(const bw_quantifier_call *call)
{
    bw_propagator *p = bw_enter_body(call->propagator, call->q->body);
    return (bw_searcher){call, call->q,    call->propagator->quantifiers,
                         p,    p->problem, call->q->stated->kind == BW_EXISTS};
}

/* The caller then fills in `free`. `note` may be NULL. */
static bw_box_search *begin(const bw_searcher *s, size_t lane, const bw_search_note *note)
{
    const bw_quantified *q = s->q;
    bw_box_search *b = bw_search_in_lane(s, lane);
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

/* Of several witnesses of the centre, the one that moves least is kept for the children. */
static void try_witness(const bw_searcher *s, bw_box_search *b, const double *start, uint64_t seed)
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
static void look_for_witnesses(const bw_searcher *s, bw_box_search *b)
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
static void look_for_violators(const bw_searcher *s, bw_box_search *b)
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
    bw_probe_bound_values(s, searches, values, bw_first_lanes((int)b->hull_count));
}

/* Searches the boxes that were begun, in these lanes. */
static void run(const bw_searcher *s, bw_lanes lanes)
{
    const bw_quantified *q = s->q;
    bw_box_search *searches[BW_BATCH] = {NULL};
    bw_lanes hinted = 0, open = 0;
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = searches[lane] = bw_search_in_lane(s, lane);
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
    bw_probe_bound_values(s, searches, s->workspace->numbers, hinted);
    BW_EACH_LANE (lane, lanes) {
        const bool is_guessed = s->workspace->guesses && searches[lane]->witness;
        open |= (bw_lanes) !(searches[lane]->is_probed_away || is_guessed) << lane;
    }
    bw_bisect_slices(s, open);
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
        note->backoff = q->relaxes && b->is_exhausted && !note->backoff;
    } else if (note->backoff) {
        note->backoff--;
    } else if (b->is_exhausted) {
        note->effort += note->effort < BW_MOST_EFFORT;
        note->backoff = (uint8_t)(b->is_hopeless ? 4 * note->effort - 3 : note->effort - 1);
    }
}

/* Brings the note up to date. Returns whether some violator is left. */
static bool write_note(const bw_searcher *s, bw_box_search *b)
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

static bw_truth conclude(const bw_searcher *s, bw_box_search *b)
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
static bw_lanes begin_all(const bw_searcher *s, bw_box *const *boxes, bw_lanes lanes)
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
    const bw_searcher s = searcher_for(call);
    bw_verdict verdict = {.entailed = begin_all(&s, boxes, lanes)};
    lanes &= ~verdict.entailed;
    BW_EACH_LANE (lane, purpose == BW_TO_VIOLATORS ? lanes : 0)
        store(s.q, boxes[lane], bw_search_in_lane(&s, lane)->covered);
    if (purpose == BW_TO_VIOLATORS)
        return verdict;
    run(&s, lanes);
    BW_EACH_LANE (lane, lanes) {
        bw_box_search *b = bw_search_in_lane(&s, lane);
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
    const bw_searcher s = searcher_for(&call);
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
    const bw_searcher s = searcher_for(&call);
    const bw_box_search *b = bw_search_in_lane(&s, 0);
    begin_all(&s, &box, 1);
    run(&s, 1);
    if (b->has_one_witness)
        memcpy(values, bw_noted_witness(q, b->note), q->bound * sizeof *values);
    return b->has_one_witness;
}
