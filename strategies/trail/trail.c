#include "strategies/trail/trail.h"

#include <stdlib.h>

#include "core/explain/coarse.h"
#include "strategies/contract/backoff.h"

bool bw_trail_init(bw_trail *t, bw_examiner *e, bw_backjump_rule rule)
{
    const bw_problem *problem = e->problem;
    const bw_layout layout = bw_layout_of(problem->model->parts.count, problem->shape.variables);
    *t = (bw_trail){e, rule, .most_depth = 64 * (layout.words - layout.first_decision) - 1};
    if (!bw_deducer_init(&t->deducer, problem, layout, (bw_filter)e->strategy->explain,
                         e->strategy->explain_threshold))
        return false;
    t->deducer.interruptible = &e->contractor.propagator;
    t->deducer.uses_hull = bw_uses(&e->contractor, BW_CONTRACT_HC4);
    t->deducer.uses_slices = bw_uses(&e->contractor, BW_CONTRACT_BOX);
    t->most_entailed = 2 * t->most_depth;
    t->decisions = bw_allocate(t->most_depth, sizeof *t->decisions);
    /* A run of backjumps adds at most one for each decision. */
    t->entailed = malloc((t->most_entailed + t->most_depth + 1) * t->deducer.reasons.event_bytes);
    t->in_force = bw_allocate(3 * layout.words, sizeof(uint64_t));
    t->spare = bw_allocate(1, problem->shape.bytes);
    t->last_read = bw_allocate(problem->shape.variables, sizeof(uint64_t));
    t->usage = bw_allocate(problem->model->parts.count, sizeof(uint64_t));
    t->learnt = bw_allocate(bw_nogood_words(&layout), sizeof(uint64_t));
    if (!t->decisions || !t->entailed || !t->in_force || !t->spare || !t->last_read || !t->usage ||
        !t->learnt)
        return false;
    t->facts = t->in_force + layout.words;
    t->blame = t->facts + layout.words;
    return true;
}

void bw_trail_free(bw_trail *t)
{
    bw_deducer_free(&t->deducer);
    void *arrays[] = {t->decisions, t->entailed, t->in_force, t->spare,
                      t->last_read, t->usage,    t->learnt};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

void bw_trail_begin(bw_trail *t, const bw_box *box)
{
    bw_deduce_from(&t->deducer, box);
    bw_clear_reason(&t->deducer.reasons.layout, t->in_force);
    t->depth = t->entailed_count = 0;
    t->first_node = t->nodes;
    t->is_over = t->has_finished_box = false;
    t->generation = box->state.generation;
    t->last_split = box->split;
}

bool bw_trail_apply(bw_trail *t, const bw_nogood *nogood)
{
    bw_deducer *d = &t->deducer;
    if (!bw_nogood_covers(nogood, d->reasons.box))
        return false;
    bw_unite(bw_clear_reason(&d->reasons.layout, d->conflict), nogood->grounds,
             d->reasons.layout.first_decision);
    for (size_t i = 0; i < nogood->count; i++)
        bw_add_reason(&d->reasons, nogood->literals[i].end, nogood->literals[i].value, d->conflict);
    bw_backjump(t);
    t->has_learnt &= !t->is_over; /* it would be this one again */
    return true;
}

/* Of any variable, since `before`. */
static double least_share_left(const bw_trail *t, const bw_box *before)
{
    double least = 1;
    for (size_t v = 0; v < t->deducer.problem->stated; v++)
        if (bw_width(before->x[v]) > 0.01 * t->examiner->strategy->eps)
            least = bw_min(bw_capped_width(t->deducer.reasons.box->x[v]) /
                               bw_capped_width(before->x[v]),
                           least);
    return least;
}

static bool is_known_feasible(const bw_trail *t)
{
    return t->has_solution || bw_upper_bound(t->examiner->task) < INFINITY;
}

static bool shave_all(bw_trail *t)
{
    bw_contractor *c = &t->examiner->contractor;
    bw_box_copy(&t->deducer.problem->shape, t->spare, t->deducer.reasons.box);
    memcpy(t->spare->state.backoff, t->backoffs, sizeof t->backoffs);
    const bool is_left = bw_contract(c, &t->examiner->chooser, &t->spare, 1);
    memcpy(t->backoffs, t->spare->state.backoff, sizeof t->backoffs);
    return bw_adopt_unexplained(&t->deducer, is_left ? t->spare : NULL);
}

/* The reasons of shaving name everything, so `auto` leaves it out until a solution is known. After
 * that there is no conflict to explain, and only a search that was asked for keeps its fine
 * reasons. */
static bool contract_expensively(bw_trail *t, bw_box *before)
{
    enum { MAX_ROUNDS = 40, LONGEST_BACKOFF = 3 };
    bw_deducer *d = &t->deducer;
    bw_contractor *c = &t->examiner->contractor;
    const bw_problem *problem = d->problem;
    if (c->recipe.is_expensive_only_when_young && t->generation + t->depth >= BW_YOUNG_GENERATIONS)
        return true;
    if (bw_uses(c, BW_CONTRACT_ACID) &&
        (c->recipe.must_shave || (is_known_feasible(t) && t->may_go_coarse)))
        return shave_all(t) && bw_deduce(d);
    if (!bw_uses(c, BW_CONTRACT_NEWTON | BW_CONTRACT_LINEAR) || !bw_ends_backoff(&t->backoff))
        return true;
    const uint8_t backoff = t->backoff;
    t->backoff = 0;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bw_box_copy(&problem->shape, before, d->reasons.box);
        if ((bw_uses(c, BW_CONTRACT_NEWTON) &&
             !bw_explained_newton(d, &c->newton, &c->propagator, t->spare)) ||
            (bw_uses(c, BW_CONTRACT_LINEAR) &&
             !bw_explained_lp(d, &c->relaxation, &c->propagator, t->spare)) ||
            !bw_deduce(d))
            return false;
        if (least_share_left(t, before) > BW_WAKE_BELOW) {
            t->backoff = round ? 0 : bw_longer_backoff(backoff, LONGEST_BACKOFF);
            break;
        }
    }
    return true;
}

/* Decisions on variables that no recent contradiction read would only be in the way of the next.
 * They still get their turn once the others are far narrower. */
static uint32_t prefer_active(const bw_trail *t, uint32_t chosen)
{
    enum { RECENT = 16 };
    const bw_problem *problem = t->deducer.problem;
    const bw_box *box = t->deducer.reasons.box;
    const uint64_t since = t->contradictions > RECENT ? t->contradictions - RECENT : 0;
    const double eps = t->examiner->strategy->eps;
    if (t->rule == BW_CHRONOLOGICAL || t->examiner->strategy->split != BW_SPLIT_AUTO ||
        t->last_read[chosen] > since)
        return chosen;
    double widest = 1e-3 * bw_capped_width(box->x[chosen]);
    for (uint32_t v = 0; v < problem->stated; v++) {
        const bw_discrete *discrete = problem->discrete_of[v];
        if (t->last_read[v] > since && discrete && !bw_is_fixed(discrete, box) &&
            !(bw_has_tail(discrete) && bw_reaches_tail(box->x[v])))
            return v;
        if (t->last_read[v] > since && !discrete && bw_width(box->x[v]) > widest &&
            bw_can_split(box->x[v], eps)) {
            widest = bw_width(box->x[v]);
            chosen = v;
        }
    }
    return chosen;
}

/* First the half with the relaxation's best point; else the lower one, unless that is unbounded.
 * Of an integer without bounds, first the small values. */
static void decide(bw_trail *t, uint32_t v)
{
    bw_deducer *d = &t->deducer;
    const bw_layout *layout = &d->reasons.layout;
    const bw_discrete *discrete = d->problem->discrete_of[v];
    const bw_interval x = d->reasons.box->x[v];
    double cuts[2]; /* the top of the lower half, and the negated bottom of the upper one */
    bool is_upper_nearer = x.neg_lo == INFINITY;
    if (discrete) {
        const bw_halves halves = bw_halve_discrete(discrete, x, 0);
        cuts[0] = halves.lower.hi;
        cuts[1] = halves.upper.neg_lo;
        is_upper_nearer = halves.is_upper_first;
    } else {
        cuts[0] = bw_cut_point(x, 0.5);
        cuts[1] = -cuts[0];
    }
    const double *best = discrete && bw_reaches_tail(x) ? NULL : t->examiner->best_point;
    const bool takes_upper = best ? best[v] > 0.5 * cuts[0] - 0.5 * cuts[1] : is_upper_nearer;
    size_t bit = bw_decision_bit(layout, BW_REPORTED_BIT + 1);
    while (bw_has_bit(t->in_force, bit))
        bit++;
    const bw_decision *decision = &t->decisions[t->depth];
    t->decisions[t->depth++] = (bw_decision){(uint32_t)bw_end_of(v, !takes_upper),
                                             (uint32_t)bit,
                                             cuts[takes_upper],
                                             cuts[!takes_upper],
                                             t->nodes,
                                             0};
    t->last_split = v;
    d->reasons.epoch++;
    bw_set_bit(t->in_force, bit);
    bw_set_bit(bw_clear_reason(layout, t->facts), bit);
    if (!bw_post(d, decision->end, decision->value, t->facts))
        bw_backjump(t);
}

/* An upper bound holds for all that is still sought, so it needs no reason. */
static bool apply_upper_bound(bw_trail *t)
{
    const double bound = bw_upper_bound(t->examiner->task);
    return bound == INFINITY ||
           bw_post(&t->deducer, bw_end_of(t->deducer.problem->stated, true), bound,
                   bw_clear_reason(&t->deducer.reasons.layout, t->facts));
}

bool bw_trail_step(bw_trail *t, bw_box *result)
{
    bw_deducer *d = &t->deducer;
    const bw_layout *layout = &d->reasons.layout;
    t->nodes++;
    if (!apply_upper_bound(t) || !bw_deduce(d) || !contract_expensively(t, result)) {
        bw_backjump(t);
        return false;
    }
    bw_box_copy(&d->problem->shape, result, d->reasons.box);
    result->split = t->last_split;
    bw_conclude(t->examiner, result);
    if (result->stage == BW_STAGE_OPEN) {
        decide(t, prefer_active(t, result->split));
        return false;
    }
    if (result->stage == BW_STAGE_EMPTY) {
        bw_adopt_unexplained(d, NULL);
        bw_backjump(t);
        return false;
    }
    t->has_solution |= result->stage != BW_STAGE_UNDECIDED;
    /* Repair has no order by which to know what it has reported, so it ends here. */
    t->has_finished_box = t->rule == BW_REPAIR;
    bw_set_bit(bw_copy_reason(layout, d->conflict, t->in_force),
               bw_decision_bit(layout, BW_REPORTED_BIT));
    if (!t->has_finished_box)
        bw_backjump(t);
    return true;
}

bool bw_trail_is_spent(const bw_trail *t)
{
    enum { REPAIR_NODES = 2000 };
    return t->depth == t->most_depth || t->entailed_count >= t->most_entailed ||
           t->has_finished_box ||
           (t->rule == BW_REPAIR && t->depth && t->nodes - t->first_node >= REPAIR_NODES);
}

/* Narrows the box by the event, if that rests on none of the decisions in `facts`. */
static bool inherit(bw_trail *t, bw_box *box, size_t end, const bw_event *event)
{
    const bw_layout *layout = &t->deducer.reasons.layout;
    if (bw_reasons_meet(event->reason, t->facts, layout->first_decision, layout->words))
        return false;
    if (event->value < bw_ends(box)[end]) {
        bw_ends(box)[end] = event->value;
        bw_unite(t->deducer.reason, event->reason, layout->words);
    }
    return true;
}

/* Box i has the first i decisions and the opposite of the next, so the boxes are a partition. */
bool bw_trail_hand_back(bw_trail *t, size_t index, bw_box *box)
{
    const bw_reason_store *l = &t->deducer.reasons;
    const bw_shape *shape = &l->problem->shape;
    bw_box_copy(shape, box, l->base);
    box->split = t->last_split;
    box->state.generation = (uint8_t)bw_min((double)(t->generation + index), BW_YOUNG_GENERATIONS);
    bw_clear_reason(&l->layout, t->facts);
    bw_clear_reason(&l->layout, t->deducer.reason);
    for (size_t i = 0; i < t->depth; i++) {
        const bw_decision *decision = &t->decisions[i];
        double *end = &bw_ends(box)[decision->end ^ (i == index)];
        *end = i <= index ? bw_min(i == index ? decision->opposite : decision->value, *end) : *end;
        if (i >= index)
            bw_set_bit(t->facts, decision->bit);
    }
    for (size_t i = 0; i < t->entailed_count; i++)
        inherit(t, box, bw_entailed_at(t, i)->below, bw_entailed_at(t, i));
    bool is_inhabited = index < t->depth || !t->has_finished_box;
    for (size_t end = 0; end < 2 * shape->variables; end++) {
        /* A bound that was only propagated can be again. Keeping it would add to the blame. */
        uint32_t event = is_known_feasible(t) ? l->tops[end] : 0;
        while (event && !inherit(t, box, end, bw_event_at(l, event)))
            event = bw_event_at(l, event)->below;
        is_inhabited &= end % 2 == 0 || !bw_is_empty(box->x[end / 2]);
    }
    /* If it is empty, that may be for a bound that nothing else names. */
    for (size_t end = 0; end < 2 * shape->variables && !is_inhabited; end++)
        if (bw_is_empty(box->x[end / 2]))
            bw_set_bit(t->deducer.reason, bw_bound_bit(&l->layout, end));
    bw_merge_blame(t, t->deducer.reason);
    return is_inhabited;
}
