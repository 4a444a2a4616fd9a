/* The share of a box that satisfies a quantifier, from the shares of its body.
 *
 * A point that violates "for all" violates the body in one of the noted hulls, so it misses at most
 * the sum of what the body may miss there. And it has at most the body's share at any one value.
 * "There exists" is the dual. */
#include <stdlib.h>

#include "core/measure/expansion.h"
#include "core/measure/shares.h"
#include "core/quantifier/quantifier.h"
#include "core/quantifier/witness.h"

typedef struct {
    bw_share_finder *f;
    bw_propagator *p;
    const bw_quantified *q;
    bw_box *const *boxes;
    bw_interval *shares; /* by lane */
    bw_lanes alone;
} measuring;

static double *scores_of(const measuring *m, size_t lane)
{
    return m->f->scores + lane * m->p->problem->shape.variables;
}

/* Of the boxes in the hull with this number, or at its middle. Returns the lanes that have one. */
static bw_lanes measure_hull(const measuring *m, size_t hull, bool at_middle, bw_lanes lanes,
                             bw_interval *shares)
{
    const bw_quantified *q = m->q;
    bw_propagator *p = bw_enter_body(m->p, q->body);
    const bw_problem *body = p->problem;
    bw_share_finder *inner = &m->f->bodies[q->body];
    bw_box **slices = bw_borrow_boxes(p, BW_BATCH);
    bw_lanes crowded = ~m->alone;
    BW_EACH_LANE (lane, lanes) {
        const bw_search_note *note = bw_search_note_of(m->p->problem, q, m->boxes[lane]);
        bool exists = hull == 0 || hull < note->hulls;
        for (size_t i = 0, v = q->free; exists && i < q->bound; i++, v++) {
            const bw_interval x =
                note->hulls ? bw_noted_hull(q, note, hull)[i] : body->model->variables.at[v].domain;
            slices[lane]->x[v] = at_middle ? bw_value_near(body, v, bw_typical_point(x)) : x;
            exists = !bw_is_empty(slices[lane]->x[v]);
        }
        bw_load_arguments(body, q, slices[lane], m->boxes[lane]);
        lanes ^= (bw_lanes)!exists << lane;
        crowded |= (bw_lanes)(note->hulls > 1) << lane;
    }
    if (lanes)
        bw_find_shares(inner, p, slices, lanes, crowded, shares);
    BW_EACH_LANE (lane, at_middle ? 0 : lanes)
        for (size_t i = 0; i < q->free; i++)
            scores_of(m, lane)[q->stated->arguments.at[i]] +=
                inner->scores[lane * body->shape.variables + i];
    bw_return_boxes(p, slices);
    return lanes;
}

static void measure_slices(const measuring *m, bw_lanes lanes)
{
    const bool exists = m->q->stated->kind == BW_EXISTS;
    bw_interval own[BW_BATCH];
    BW_EACH_LANE (lane, lanes)
        m->shares[lane] = bw_point(!exists);
    for (size_t hull = 0; lanes && hull < m->q->most_hulls; hull++) {
        BW_EACH_LANE (lane, lanes = measure_hull(m, hull, false, lanes, own))
            if (exists)
                m->shares[lane].hi += own[lane].hi;
            else
                m->shares[lane].neg_lo += 1 + own[lane].neg_lo;
        BW_EACH_LANE (lane, measure_hull(m, hull, true, lanes, own))
            if (exists)
                m->shares[lane].neg_lo = bw_min(own[lane].neg_lo, m->shares[lane].neg_lo);
            else
                m->shares[lane].hi = bw_min(own[lane].hi, m->shares[lane].hi);
    }
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Bounds the share in which at least `needed` events happen, from a bound on each. Leave out the j
 * likeliest: then needed - j of the others happen, and Markov's inequality bounds that. */
static double share_of_at_least(double *shares, size_t count, size_t needed)
{
    double sum = 0, least = needed > count ? 0 : 1;
    qsort(shares, count, sizeof *shares, by_value);
    for (size_t i = 0; i < count; i++) {
        sum += shares[i];
        if (needed + i >= count)
            least = bw_min(sum / (double)(needed + i + 1 - count), least);
    }
    return least;
}

/* Appends the share of each undecided term of the template, and what it may miss. */
static size_t measure_terms(const measuring *m, size_t index, size_t lane, size_t count)
{
    const bw_quantified *q = m->q;
    const bw_template *template = &q->count.templates.at[index];
    const bw_count_note *note = bw_count_note_of(m->p->problem, q, m->boxes[lane]);
    bw_propagator *p = bw_enter_body(m->p, q->body + index);
    bw_share_finder *inner = &m->f->bodies[q->body + index];
    bw_box **copies = bw_borrow_boxes(p, BW_BATCH);
    for (size_t term = template->first; term < template->past;) {
        size_t terms[BW_BATCH];
        bw_interval own[BW_BATCH];
        int taken = 0;
        for (;
             taken < BW_BATCH && (term = bw_next_term(note, term, template->past)) < template->past;
             term++) {
            bw_load_term(p->problem, q, template, term, copies[taken], m->boxes[lane]);
            terms[taken++] = term;
        }
        if (taken)
            bw_find_shares(inner, p, copies, bw_first_lanes(taken), ~(bw_lanes)0, own);
        for (size_t i = 0; i < (size_t)taken; i++, count++) {
            const uint32_t *variables =
                q->count.variables.at + q->count.terms.at[terms[i]].variables;
            for (size_t k = 0; k < template->variables; k++)
                scores_of(m, lane)[q->stated->arguments.at[variables[k]]] +=
                    inner->scores[i * p->problem->shape.variables + k];
            m->f->bounds[count] = own[i].hi;
            m->f->bounds[q->count.terms.count + count] = 1 + own[i].neg_lo;
        }
    }
    bw_return_boxes(p, copies);
    return count;
}

static bw_interval measure_count(const measuring *m, size_t lane)
{
    const bw_quantified *q = m->q;
    const uint64_t held = bw_count_note_of(m->p->problem, q, m->boxes[lane])->held;
    size_t count = 0;
    for (size_t i = 0; i < q->count.templates.count; i++)
        count = measure_terms(m, i, lane, count);
    const size_t needed = q->stated->needed > held ? q->stated->needed - held : 0;
    if (needed == 0 || needed > count)
        return bw_point(needed == 0);
    return (bw_interval){
        share_of_at_least(m->f->bounds + q->count.terms.count, count, count - needed + 1) - 1,
        share_of_at_least(m->f->bounds, count, needed)};
}

void bw_find_quantified_shares(bw_share_finder *f, bw_propagator *p, size_t c, bw_box *const *boxes,
                               bw_lanes lanes, bw_lanes alone)
{
    const bw_quantified *q = p->problem->conditions[c].quantified;
    const measuring m = {f, p, q, boxes, f->shares + c * BW_BATCH, alone};
    const bool counts = q->stated->kind == BW_COUNTING;
    if (!counts && !q->has_equations)
        measure_slices(&m, lanes);
    BW_EACH_LANE (lane, lanes) {
        bw_interval *share = &m.shares[lane];
        if (counts)
            *share = measure_count(&m, lane);
        if (q->has_equations || (share->neg_lo >= 0 && share->hi >= 1 && !counts))
            *share = bw_share_of_comparison(&(bw_expansion){p->problem, c, .box = boxes[lane]},
                                            scores_of(&m, lane));
        const bw_search_note *note = bw_search_note_of(p->problem, q, boxes[lane]);
        if (q->has_equations && note->misses > 1 && alone >> lane & 1)
            f->futility[lane] = (uint8_t)bw_min(bw_min(note->effort + 1, note->misses), 16);
        *share = bw_meet(*share, bw_between(0, 1));
        for (size_t i = 0; i < q->free; i++)
            scores_of(&m, lane)[q->stated->arguments.at[i]] += DBL_MIN;
    }
}
