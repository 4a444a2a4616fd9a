#include <stdlib.h>

#include "core/quantifier/search.h"
#include "core/quantifier/survey.h"

static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

static bool make_room_for_slices(bw_quantifier_workspace *w, const bw_problem *problem)
{
    enum { LEVEL_BYTES = 1 << 23, FEWEST_SLICES = 64 };
    size_t box_bytes = 0, numbers = 0, variables = 0;
    for (size_t i = 0; i < problem->model->quantifiers.count; i++) {
        const bw_quantified *q = &problem->quantified[i];
        if (q->stated->kind == BW_COUNTING)
            continue;
        const bw_problem *body = problem->bodies.at[q->body];
        box_bytes = larger(body->shape.bytes, box_bytes);
        variables = larger(body->shape.variables, variables);
        numbers = larger(bw_numbers_to_survey(q), numbers);
        w->state_bytes = larger(bw_box_search_bytes(q), w->state_bytes);
    }
    if (!box_bytes)
        return true;
    const size_t fit = larger(LEVEL_BYTES / box_bytes, FEWEST_SLICES);
    w->most_slices = fit < BW_MOST_SLICES ? fit : BW_MOST_SLICES;
    for (int i = 0; i < 2; i++)
        if (!(w->levels[i].boxes = bw_allocate_lazily(w->most_slices, box_bytes)) ||
            !(w->levels[i].lanes = bw_allocate_lazily(w->most_slices, 1)))
            return false;
    return (w->states = bw_allocate_lazily(BW_BATCH, w->state_bytes)) &&
           (w->numbers = bw_allocate_lazily(numbers, sizeof *w->numbers)) &&
           (w->fixed.centre = bw_allocate_lazily(variables, sizeof *w->fixed.centre));
}

static bool make_room_for_cuts(bw_quantifier_workspace *w, const bw_problem *problem)
{
    enum { FEWEST_CUTS = 1 << 15 };
    size_t ends = 0;
    for (size_t i = 0; i < problem->model->quantifiers.count; i++) {
        const bw_quantified *q = &problem->quantified[i];
        if (q->stated->kind != BW_COUNTING)
            continue;
        w->most_cuts = larger(larger(2 * q->count.variables.count, FEWEST_CUTS), w->most_cuts);
        ends = larger(2 * q->free, ends);
    }
    return !w->most_cuts ||
           ((w->cuts = bw_allocate_lazily(w->most_cuts, sizeof *w->cuts)) &&
            (w->sorted_cuts = bw_allocate_lazily(w->most_cuts, sizeof *w->sorted_cuts)) &&
            (w->cut_counts = bw_allocate_lazily(BW_BATCH * ends + 2, sizeof *w->cut_counts)));
}

static bool make_tools(bw_search_tools *tools, const bw_quantified *q, bw_propagator *body)
{
    return (!q->moves_witness || bw_witness_finder_init(&tools->finder, q, body)) &&
           (!q->moves_witness || !q->has_equations ||
            bw_combiner_init(&tools->combiner, &q->plan, body)) &&
           (!q->relaxes || bw_relaxation_init(&tools->relaxation, body->problem));
}

bool bw_prepare_quantifiers(bw_propagator *p)
{
    /* The quantifier holds two batches of its body, while that propagates or finds its violators.
     */
    enum { LEVELS = 4 };
    const bw_problem *problem = p->problem;
    const size_t count = problem->model->quantifiers.count;
    bw_quantifier_workspace *w = p->quantifiers = bw_allocate(1, sizeof *w);
    bool ok = w && (w->bodies = bw_allocate(problem->bodies.count, sizeof *w->bodies)) &&
              (w->tools = bw_allocate_lazily(count, sizeof *w->tools)) &&
              make_room_for_slices(w, problem) && make_room_for_cuts(w, problem);
    for (size_t i = 0; ok && i < problem->bodies.count; i++)
        ok = bw_propagator_init_nested(&w->bodies[i], problem->bodies.at[i], LEVELS);
    for (const bw_quantified *q = problem->quantified; ok && q < problem->quantified + count; q++)
        ok = make_tools(&w->tools[q->index], q, &w->bodies[q->body]);
    return ok;
}

void bw_release_quantifiers(bw_propagator *p)
{
    bw_quantifier_workspace *w = p->quantifiers;
    for (size_t i = 0; w->tools && i < p->problem->model->quantifiers.count; i++) {
        bw_witness_finder_free(&w->tools[i].finder);
        bw_combiner_free(&w->tools[i].combiner);
        bw_relaxation_free(&w->tools[i].relaxation);
    }
    for (size_t i = 0; w->bodies && i < p->problem->bodies.count; i++)
        bw_propagator_free(&w->bodies[i]);
    void *arrays[] = {
        w->bodies,          w->tools,  w->levels[0].boxes, w->levels[0].lanes, w->levels[1].boxes,
        w->levels[1].lanes, w->states, w->numbers,

        w->fixed.centre,    w->cuts,   w->sorted_cuts,     w->cut_counts,      w};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

bw_propagator *bw_enter_body(bw_propagator *p, size_t index)
{
    bw_propagator *body = &p->quantifiers->bodies[index];
    body->interrupt = p->interrupt;
    body->was_interrupted = p->was_interrupted;
    return body;
}

bw_verdict bw_separate_quantified(const bw_quantifier_call *call, bw_separation purpose,
                                  bw_box *const *boxes, bw_lanes lanes)
{
    bw_propagator *p = call->propagator;
    const bw_quantified *q = call->q;
    const bool counts = q->stated->kind == BW_COUNTING;
    bw_verdict verdict = {0};
    if (!bw_is_interrupted(p, 256))
        verdict = (counts ? bw_count_terms_in : bw_search_slices)(call, purpose, boxes, lanes);
    for (size_t i = 0; i < (counts ? q->count.templates.count : 1); i++)
        p->was_interrupted |=
            p->interrupt.is_due && p->quantifiers->bodies[q->body + i].was_interrupted;
    verdict.doubtful = lanes & ~verdict.entailed;
    return verdict;
}

bw_lanes bw_renew_searches(const bw_problem *problem, bw_box *const *boxes, bw_lanes lanes)
{
    enum { MANY_FAILURES = 3 };
    bw_lanes renewed = 0;
    for (size_t i = 0; i < problem->model->quantifiers.count; i++) {
        const bw_quantified *q = &problem->quantified[i];
        BW_EACH_LANE (lane, q->stated->kind != BW_COUNTING ? lanes : 0) {
            bw_search_note *note = bw_search_note_of(problem, q, boxes[lane]);
            if (note->misses && note->effort < MANY_FAILURES) {
                note->backoff = 0;
                note->effort++;
                renewed |= bw_lane((int)lane);
            }
        }
    }
    return renewed;
}

bw_lanes bw_guess_solutions(bw_propagator *p, bw_box *const *points, bw_lanes lanes)
{
    if (p->quantifiers)
        p->quantifiers->guesses = true;
    lanes = bw_evaluate_only(p, points, lanes);
    if (p->quantifiers)
        p->quantifiers->guesses = false;
    return lanes;
}

bool bw_seems_to_meet_quantifiers(bw_propagator *p, bw_box *point)
{
    const bw_problem *problem = p->problem;
    if (!p->quantifiers)
        return true;
    bool meets_all = p->quantifiers->guesses = true;
    for (size_t c = 0; meets_all && c < problem->shape.comparisons; c++)
        if (problem->conditions[c].quantified && bw_box_is_live(&problem->shape, point, c))
            meets_all = !bw_test_condition(p, &problem->conditions[c], &point, 1).refuted;
    p->quantifiers->guesses = false;
    return meets_all;
}
