#include "core/explain/deduce.h"

#include <stdlib.h>

#include "core/contract/propagate.h"

static bool make_layers(bw_deducer *d)
{
    const size_t ends = 2 * d->problem->shape.variables, words = d->reasons.layout.words;
    bool ok = (d->layers = bw_allocate((size_t)d->problem->choice_depth, sizeof *d->layers));
    for (int i = 0; ok && i < d->problem->choice_depth; i++) {
        bw_layer *layer = &d->layers[i];
        *layer = (bw_layer){i ? layer - 1 : NULL, calloc(ends, sizeof(bw_interval)),
                            calloc(ends, sizeof(bool)),
                            .reasons = calloc((2 * ends + 1) * words, sizeof(uint64_t))};
        if (!(ok = layer->x && layer->is_own && layer->reasons))
            break;
        layer->hull = layer->x + ends / 2;
        layer->hull_reasons = layer->reasons + ends * words;
        layer->refutations = layer->hull_reasons + ends * words;
    }
    return ok;
}

bool bw_deducer_init(bw_deducer *d, const bw_problem *problem, bw_layout layout, bw_filter filter,
                     double threshold)
{
    const bw_model *model = problem->model;
    const size_t count = problem->shape.comparisons;
    *d = (bw_deducer){problem, .uses_hull = true, .least_gain = 0.01,
                      .waking_gain = 1 - BW_WAKE_BELOW};
    d->is_retracted = bw_allocate(model->parts.count, sizeof(bool));
    d->conflict = bw_allocate(3 * layout.words + problem->shape.hole_words, sizeof(uint64_t));
    d->clause_of = bw_allocate(3 * count, sizeof(uint32_t));
    d->is_queued = bw_allocate(count, sizeof(bool));
    if (!d->is_retracted || !d->conflict || !d->clause_of || !d->is_queued)
        return false;
    d->reason = d->conflict + layout.words;
    d->snapped = d->reason + layout.words;
    d->taken = d->snapped + layout.words;
    d->choice_of = d->clause_of + count;
    d->queue = d->choice_of + count;
    for (uint32_t c = 0; c < count; c++)
        d->clause_of[c] = c;
    BW_EACH_BRANCH (choice, model, BW_TRUNK)
        for (uint32_t c = model->branches.at[choice].first; c < model->branches.at[choice].past;
             c++) {
            d->clause_of[c] = model->branches.at[choice].first;
            d->choice_of[c] = choice;
        }
    return bw_reason_store_init(&d->reasons, problem, layout, filter, threshold) &&
           bw_explained_reviser_init(&d->reviser, problem->kernel, problem->most_slots) &&
           make_layers(d) &&
           (!problem->bodies.count || bw_propagator_init(&d->propagator, problem));
}

void bw_deducer_free(bw_deducer *d)
{
    for (int i = 0; d->layers && i < d->problem->choice_depth; i++) {
        free(d->layers[i].x);
        free(d->layers[i].is_own);
        free(d->layers[i].reasons);
    }
    bw_reason_store_free(&d->reasons);
    bw_explained_reviser_free(&d->reviser);
    bw_walk_free(&d->walk);
    bw_propagator_free(&d->propagator);
    void *arrays[] = {d->layers, d->is_retracted, d->conflict, d->clause_of, d->is_queued};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

static void wake(bw_deducer *d, size_t comparison)
{
    const uint32_t clause = d->clause_of[comparison];
    if (d->is_queued[clause])
        return;
    d->is_queued[clause] = true;
    const size_t place = d->queue_start + d->queue_count++, size = d->problem->shape.comparisons;
    d->queue[place < size ? place : place - size] = clause;
}

void bw_wake_variable(bw_deducer *d, size_t v)
{
    for (size_t i = d->problem->first_reader[v]; i < d->problem->first_reader[v + 1]; i++)
        wake(d, d->problem->readers[i]);
}

void bw_wake_part(bw_deducer *d, size_t part)
{
    const bw_part *own = &d->problem->model->parts.at[part];
    for (size_t c = own->first; c < own->past; c++)
        wake(d, c);
}

void bw_blame_comparison(const bw_deducer *d, size_t c, uint64_t *reason)
{
    const bw_indices *variables = &d->problem->conditions[c].tape.variables;
    bw_set_bit(reason, bw_part_bit(&d->reasons.layout, d->problem->model->comparisons.at[c].part));
    for (size_t i = 0; i < 2 * variables->count; i++) {
        const size_t end = bw_end_of(variables->at[i / 2], i % 2);
        bw_add_reason(&d->reasons, end, bw_ends(d->reasons.box)[end], reason);
    }
}

/* Moves a bound of a discrete variable in to the next value, adding the reason for each hole that
 * it passes. Past the last value it returns minus infinity. */
static double snap(const bw_deducer *d, const bw_discrete *discrete, bool is_upper, double value,
                   uint64_t *reason)
{
    const bw_reason_store *store = &d->reasons;
    const bw_places places = bw_places_in(discrete, is_upper ? (bw_interval){INFINITY, value}
                                                             : (bw_interval){value, INFINITY});
    for (int64_t k = is_upper ? places.last : places.first; places.first <= k && k <= places.last;
         k += is_upper ? -1 : 1) {
        const uint32_t hole =
            discrete->hole_word == BW_NO_HOLES ? 0 : store->tops[bw_hole_slot(store, discrete, k)];
        const bw_interval span = bw_span_of(discrete, (bw_places){k, k});
        if (!hole)
            return bw_min(is_upper ? span.hi : span.neg_lo, value);
        bw_unite(reason, bw_event_at(store, hole)->reason, store->layout.words);
    }
    return -INFINITY;
}

static bool post_end(bw_deducer *d, size_t end, double value, const uint64_t *reason)
{
    bw_reason_store *store = &d->reasons;
    const double *ends = bw_ends(store->box);
    const bw_discrete *discrete = d->problem->discrete_of[end / 2];
    if (discrete && value <= ends[end]) {
        value =
            snap(d, discrete, end % 2, value, bw_copy_reason(&store->layout, d->snapped, reason));
        reason = d->snapped;
    }
    if (!(value < ends[end]))
        return true;
    if (value < -ends[end ^ 1]) {
        memmove(d->conflict, reason, store->layout.words * sizeof *reason);
        bw_add_reason(
            store, end ^ 1,
            bw_max(value > -INFINITY ? nextafter(-value, -INFINITY) : bw_ends(store->base)[end ^ 1],
                   ends[end ^ 1]),
            d->conflict);
        return false;
    }
    const double width = bw_capped_width(store->box->x[end / 2]);
    bw_record(store, end, value, reason);
    if (discrete || bw_capped_width(store->box->x[end / 2]) < (1 - d->waking_gain) * width)
        bw_wake_variable(d, end / 2);
    return true;
}

static bool snap_again(bw_deducer *d, size_t v)
{
    bool ok = true;
    for (size_t end = 2 * v; ok && end < 2 * v + 2; end++) {
        const double value = bw_ends(d->reasons.box)[end];
        bw_add_reason(&d->reasons, end, value, bw_clear_reason(&d->reasons.layout, d->reason));
        ok = post_end(d, end, value, d->reason);
    }
    return ok;
}

bool bw_post(bw_deducer *d, size_t slot, double value, const uint64_t *reason)
{
    if (slot < 2 * d->problem->shape.variables)
        return post_end(d, slot, value, reason);
    if (!d->reasons.tops[slot])
        bw_record(&d->reasons, slot, 0, reason);
    return snap_again(d, bw_variable_of(&d->reasons, slot));
}

void bw_quiet(bw_deducer *d)
{
    d->queue_start = d->queue_count = 0;
    memset(d->is_queued, 0, d->problem->shape.comparisons * sizeof(bool));
}

void bw_deduce_from(bw_deducer *d, const bw_box *box)
{
    bw_reason_store_reset(&d->reasons, box);
    bw_quiet(d);
    for (size_t c = 0; c < d->problem->shape.comparisons; c++)
        wake(d, c);
}

bool bw_deduce(bw_deducer *d)
{
    /* Bounds can close in by a steady share for thousands of rounds. */
    const size_t count = d->problem->shape.comparisons, rounds = d->waking_gain < 0.1 ? 2000 : 64;
    /* A withdrawal can leave a bound between values, or on a hole. */
    for (size_t i = 0; i < d->problem->discretes.count; i++)
        if (!snap_again(d, d->problem->discretes.at[i].variable))
            return false;
    for (size_t left = rounds * count; d->queue_count && left; left--) {
        const uint32_t clause = d->queue[d->queue_start];
        if (d->interruptible &&
            bw_is_interrupted(d->interruptible,
                              8 * d->problem->conditions[clause].tape.code.count + 8))
            break;
        d->queue_start = d->queue_start + 1 < count ? d->queue_start + 1 : 0;
        d->queue_count--;
        d->is_queued[clause] = false;
        if (!d->is_retracted[d->problem->model->comparisons.at[clause].part] &&
            !bw_revise_clause(d, clause)) {
            wake(d, clause);
            return false;
        }
    }
    return true;
}
