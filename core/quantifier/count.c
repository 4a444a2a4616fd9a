/* The separator of a count, by relaxed intersection (Jaulin and Walter, 2002).
 *
 * Each undecided term narrows a copy of the box. A point that lies in k of the copies lies below
 * the k-th largest of their upper bounds, and likewise above. That is applied to each variable. The
 * violators are found in the same way: where k of n terms are needed, a violator violates n - k
 * + 1.
 */
#include "core/quantifier/body.h"
#include "core/quantifier/workspace.h"

/* By lane. */
typedef struct {
    int64_t needed; /* of the undecided terms */
    int64_t open;   /* undecided terms; in a pass, those that it has not ruled out */
    int64_t held;   /* of those, the ones that the pass has found to hold */
} tally;

typedef struct {
    const bw_quantifier_call *call;
    bw_quantifier_workspace *workspace;
    bw_separation purpose;
    bw_box *const *boxes;
    tally tallies[BW_BATCH];
    size_t cut_count;
} pass;

/* Some terms of one template, each in the box of some lane. */
typedef struct {
    const bw_template *template;
    bw_propagator *p;
    bw_box **copies;
    uint32_t terms[BW_BATCH];
    uint8_t lanes[BW_BATCH];
    int count;
} chunk;

static bw_count_note *note_of(const bw_quantifier_call *call, size_t lane)
{
    return call->owners ? bw_count_note_of(call->propagator->problem, call->q, call->owners[lane])
                        : NULL;
}

/* Lists the ends that the term has moved, and returns whether there is any. */
static bool list_cuts(pass *s, const chunk *c, size_t i)
{
    const bw_quantified *q = s->call->q;
    const uint32_t *variables = q->count.variables.at + q->count.terms.at[c->terms[i]].variables;
    const size_t before = s->cut_count;
    bw_cut *cuts = s->workspace->cuts;
    for (size_t k = 0; k < c->template->variables; k++) {
        const size_t end = 2 * (c->lanes[i] * q->free + variables[k]);
        const bw_interval whole = s->boxes[c->lanes[i]]->x[q->stated->arguments.at[variables[k]]],
                          x = s->purpose == BW_TO_VIOLATORS
                                  ? bw_pad_violators(c->copies[i]->x[k], whole,
                                                     c->p->problem->discrete_of[k])
                                  : c->copies[i]->x[k];
        if (x.neg_lo < whole.neg_lo)
            cuts[s->cut_count++] = (bw_cut){end, x.neg_lo};
        if (x.hi < whole.hi)
            cuts[s->cut_count++] = (bw_cut){end + 1, x.hi};
    }
    return s->cut_count > before;
}

static void run_chunk(pass *s, chunk *c)
{
    static bw_narrower *const narrowers[] = {[BW_TO_JUDGE] = bw_evaluate_only,
                                             [BW_TO_SOLUTIONS] = bw_keep_solutions,
                                             [BW_TO_VIOLATORS] = bw_keep_violators};
    const bw_lanes all = bw_first_lanes(c->count),
                   left = narrowers[s->purpose](c->p, c->copies, all);
    BW_EACH_LANE (i, all) {
        const bool is_left = left >> i & 1,
                   holds = is_left && !list_cuts(s, c, i) && s->purpose != BW_TO_VIOLATORS &&
                           bw_box_is_settled(&c->p->problem->shape, c->copies[i]);
        s->tallies[c->lanes[i]].open -= !is_left;
        s->tallies[c->lanes[i]].held += holds;
        if (s->call->may_note && (holds || !is_left)) {
            bw_count_note *note = note_of(s->call, c->lanes[i]);
            note->held += holds;
            note->decided[c->terms[i] / 64] |= (uint64_t)1 << c->terms[i] % 64;
        }
    }
    c->count = 0;
}

static void run_template(pass *s, size_t index, bw_lanes lanes)
{
    const bw_quantified *q = s->call->q;
    chunk c = {&q->count.templates.at[index],
               .p = bw_enter_body(s->call->propagator, q->body + index)};
    c.copies = bw_borrow_boxes(c.p, BW_BATCH);
    BW_EACH_LANE (lane, lanes) {
        const bw_count_note *note = note_of(s->call, lane);
        const size_t past = c.template->past;
        for (size_t term = c.template->first; (term = bw_next_term(note, term, past)) < past;
             term++) {
            bw_load_term(c.p->problem, q, c.template, term, c.copies[c.count], s->boxes[lane]);
            c.terms[c.count] = (uint32_t)term;
            c.lanes[c.count++] = (uint8_t)lane;
            if (c.count == BW_BATCH)
                run_chunk(s, &c);
        }
    }
    if (c.count)
        run_chunk(s, &c);
    bw_return_boxes(c.p, c.copies);
}

/* The value that would stand at this place if they were sorted. It reorders them. */
static double select_value(double *values, ptrdiff_t count, ptrdiff_t place)
{
    for (ptrdiff_t first = 0, last = count - 1; first < last;) {
        const double pivot = values[place];
        ptrdiff_t i = first, j = last;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i > j)
                break;
            const double swapped = values[i];
            values[i++] = values[j];
            values[j--] = swapped;
        }
        first = j < place ? i : first;
        last = place < i ? j : last;
    }
    return values[place];
}

/* A point may lie outside as many copies as the count has to spare. Returns the lanes in which the
 * box is left empty. */
static bw_lanes apply_cuts(const pass *s, bw_lanes lanes)
{
    const bw_quantifier_workspace *w = s->workspace;
    const bw_quantified *q = s->call->q;
    const size_t ends = 2 * q->free;
    uint32_t *places = w->cut_counts, total = 0;
    bw_lanes emptied = 0;
    BW_EACH_LANE (lane, lanes)
        memset(places + lane * ends, 0, ends * sizeof *places);
    for (const bw_cut *cut = w->cuts; cut < w->cuts + s->cut_count; cut++)
        places[cut->end]++;
    BW_EACH_LANE (lane, lanes)
        for (size_t end = lane * ends; end < (lane + 1) * ends; end++)
            places[end] = (total += places[end]) - places[end];
    for (const bw_cut *cut = w->cuts; cut < w->cuts + s->cut_count; cut++)
        w->sorted_cuts[places[cut->end]++] = cut->value;
    uint32_t first = 0;
    BW_EACH_LANE (lane, lanes) {
        const int64_t spare = s->tallies[lane].open - s->tallies[lane].needed;
        for (size_t end = 0; end < ends; first = places[lane * ends + end++]) {
            const int64_t count = places[lane * ends + end] - first;
            bw_interval *x = &s->boxes[lane]->x[q->stated->arguments.at[end / 2]];
            if (spare >= 0 && count > spare)
                *(end % 2 ? &x->hi : &x->neg_lo) =
                    select_value(w->sorted_cuts + first, count, spare);
            emptied |= (bw_lanes)bw_is_empty(*x) << lane;
        }
    }
    return emptied;
}

static void run_pass(pass *s, bw_lanes lanes, bw_verdict *verdict)
{
    s->cut_count = 0;
    for (size_t i = 0; i < s->call->q->count.templates.count; i++)
        run_template(s, i, lanes);
    bw_lanes empty = s->purpose != BW_TO_JUDGE && s->cut_count ? apply_cuts(s, lanes) : 0;
    BW_EACH_LANE (lane, lanes) {
        const tally *t = &s->tallies[lane];
        empty |= (bw_lanes)(t->open < t->needed) << lane;
        verdict->entailed |= (bw_lanes)(t->held >= t->needed) << lane;
    }
    *(s->purpose == BW_TO_VIOLATORS ? &verdict->entailed : &verdict->refuted) |= empty;
}

/* The terms that are undecided in the note, and how many of them must hold. */
static tally read_note(const bw_quantified *q, const bw_count_note *note)
{
    tally t = {q->stated->needed - (note ? (int64_t)note->held : 0), (int64_t)q->count.terms.count,
               0};
    for (size_t i = 0; note && 64 * i < q->count.terms.count; i++)
        t.open -=
            bw_lane_count(note->decided[i] &
                          bw_first_lanes((int)bw_min((double)(q->count.terms.count - 64 * i), 64)));
    return t;
}

/* As many boxes at a time as there is room for the cuts of. */
bw_verdict bw_count_terms_in(const bw_quantifier_call *call, bw_separation purpose,
                             bw_box *const *boxes, bw_lanes lanes)
{
    const bw_quantified *q = call->q;
    pass s = {call, call->propagator->quantifiers, purpose, .boxes = boxes};
    bw_verdict verdict = {0};
    bw_lanes group = 0;
    size_t room = s.workspace->most_cuts;
    BW_EACH_LANE (lane, lanes) {
        tally *t = &s.tallies[lane];
        *t = read_note(q, note_of(call, lane));
        verdict.entailed |= (bw_lanes)(t->needed <= 0) << lane;
        verdict.refuted |= (bw_lanes)(t->needed > t->open && purpose != BW_TO_VIOLATORS) << lane;
        if (t->needed <= 0 || t->needed > t->open)
            continue;
        t->needed = purpose == BW_TO_VIOLATORS ? t->open - t->needed + 1 : t->needed;
        const size_t by_terms = (size_t)t->open * q->free,
                     cuts = 2 * (by_terms < q->count.variables.count ? by_terms
                                                                     : q->count.variables.count);
        if (cuts > room) {
            run_pass(&s, group, &verdict);
            group = 0;
            room = s.workspace->most_cuts;
        }
        group |= bw_lane((int)lane);
        room -= cuts;
    }
    run_pass(&s, group, &verdict);
    return verdict;
}

bw_lanes bw_refute_term(bw_propagator *p, const bw_quantified *q, size_t term, bw_box *const *boxes,
                        bw_lanes lanes)
{
    size_t index = 0;
    while (q->count.templates.at[index].past <= term)
        index++;
    bw_propagator *body = bw_enter_body(p, q->body + index);
    bw_box **copies = bw_borrow_boxes(body, BW_BATCH);
    BW_EACH_LANE (lane, lanes)
        bw_load_term(body->problem, q, &q->count.templates.at[index], term, copies[lane],
                     boxes[lane]);
    lanes &= ~bw_keep_solutions(body, copies, lanes);
    bw_return_boxes(body, copies);
    return lanes;
}
