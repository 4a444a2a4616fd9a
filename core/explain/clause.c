/* Explained revision of one clause: HC4, box consistency, holes, and choices. */
#include "core/contract/slice.h"
#include "core/explain/deduce.h"
#include "core/model/exact.h"

static const bw_interval *box_of(const bw_deducer *d, const bw_layer *layer)
{
    return layer ? layer->x : d->reasons.box->x;
}

static uint64_t *reason_at(const bw_deducer *d, uint64_t *reasons, size_t end)
{
    return reasons + end * d->reasons.layout.words;
}

/* Why the end is where it is; or just why it is at most 0. */
static void add_end(const bw_deducer *d, const bw_layer *layer, size_t end, bool by_sign,
                    uint64_t *reason)
{
    while (layer && !layer->is_own[end])
        layer = layer->outer;
    const double value = bw_ends(d->reasons.box)[end];
    if (layer)
        bw_unite(reason, reason_at(d, layer->reasons, end), d->reasons.layout.words);
    else
        bw_add_reason(&d->reasons, end, by_sign ? bw_max(value, 0) : value, reason);
}

static uint64_t *reason_from(const bw_deducer *d, const bw_layer *layer, size_t c, bw_grounds why,
                             uint64_t *reason)
{
    const bw_indices *variables = &d->problem->conditions[c].tape.variables;
    bw_clear_reason(&d->reasons.layout, reason);
    bw_set_bit(reason, bw_part_bit(&d->reasons.layout, d->problem->model->comparisons.at[c].part));
    for (size_t i = 0; i < variables->count; i++) {
        const unsigned bits = (unsigned)(why >> 4 * (i % BW_GROUNDED_VARIABLES));
        for (int e = 0; e < 2; e++)
            if (bits >> e & 5)
                add_end(d, layer, bw_end_of(variables->at[i], e), !(bits >> e & 1), reason);
    }
    return reason;
}

static bool fail(bw_deducer *d, const bw_layer *layer, size_t c, bw_grounds why)
{
    reason_from(d, layer, c, why, d->conflict);
    return false;
}

/* Every move of a discrete bound counts, and so does one to a known sign. */
static bool is_worth_it(const bw_deducer *d, const bw_layer *layer, size_t end, double value)
{
    const bw_interval x = box_of(d, layer)[end / 2];
    const double old = end % 2 ? x.hi : x.neg_lo, width = bw_width(x);
    return value < old &&
           (layer || d->problem->discrete_of[end / 2] || (old > 0 && value <= 0) ||
            old - value > d->least_gain * (width < INFINITY ? width : bw_min(fabs(old), DBL_MAX)));
}

static bool tighten(bw_deducer *d, bw_layer *layer, size_t end, double value,
                    const uint64_t *reason)
{
    if (!layer)
        return bw_post(d, end, value, reason);
    ((double *)layer->x)[end] = value;
    layer->is_own[end] = true;
    bw_copy_reason(&d->reasons.layout, reason_at(d, layer->reasons, end), reason);
    return true;
}

static bool narrow_by_hull(bw_deducer *d, bw_layer *layer, size_t c)
{
    const bw_condition *condition = &d->problem->conditions[c];
    if (!bw_explained_narrow(&d->reviser, condition))
        return fail(d, layer, c, d->reviser.clash);
    /* A reason taken after an earlier end has moved is one for a tighter bound, so it
     * still serves. */
    for (size_t i = 0; i < 2 * condition->tape.variables.count; i++) {
        const size_t end = bw_end_of(condition->tape.variables.at[i / 2], i % 2);
        const bw_explained_end *edge = &d->reviser.values[i / 2].at[i % 2];
        if (is_worth_it(d, layer, end, edge->value) &&
            !tighten(d, layer, end, edge->value, reason_from(d, layer, c, edge->why, d->reason)))
            return false;
    }
    return true;
}

/* Box consistency for one end of the tape's variable at `place`. An upper end is the lower
 * of -x. */
typedef struct {
    const bw_condition *condition;
    size_t place;
    bool is_upper;
    double start;
    bw_grounds why;
} shaving;

/* A slice's own ends are no facts, so they have no grounds; but for an end that it shares with the
 * variable. */
static bool is_refuted(bw_deducer *d, shaving *s, double lo, double hi)
{
    bw_explained *x = &d->reviser.values[s->place];
    x->at[s->is_upper] = bw_end_because(-lo, lo == s->start ? bw_ground(s->place, s->is_upper) : 0);
    x->at[!s->is_upper] = bw_end_because(hi, 0);
    const bool passes = bw_explained_test(&d->reviser, s->condition);
    s->why |= passes ? 0 : d->reviser.clash;
    return !passes;
}

/* Where the first slice starts that is not refuted; or infinity. */
static double first_survivor(bw_deducer *d, shaving *s, double lo, double hi, int depth)
{
    if (is_refuted(d, s, lo, hi))
        return INFINITY;
    double cuts[3];
    bw_slice_evenly(bw_between(lo, hi), 2, cuts);
    if (depth == 0 || !(lo < cuts[1] && cuts[1] < hi))
        return lo;
    const double left = first_survivor(d, s, lo, cuts[1], depth - 1);
    return left < INFINITY ? left : first_survivor(d, s, cuts[1], hi, depth - 1);
}

static bool narrow_by_slices(bw_deducer *d, size_t c)
{
    enum { DEPTH = 5 };
    const bw_condition *condition = &d->problem->conditions[c];
    for (size_t i = 0; i < 2 * condition->tape.variables.count; i++) {
        const size_t end = bw_end_of(condition->tape.variables.at[i / 2], i % 2);
        const double lo = -bw_ends(d->reasons.box)[end], hi = bw_ends(d->reasons.box)[end ^ 1];
        shaving s = {condition, i / 2, i % 2, lo, 0};
        bw_load_variables(&d->reviser, &condition->tape, d->reasons.box->x);
        /* Most ends cannot move, which the thinnest slice shows at once. */
        if (hi - lo < INFINITY && !is_refuted(d, &s, lo, bw_min(lo + (hi - lo) / (1 << DEPTH), hi)))
            continue;
        s.why = 0;
        const double bound = first_survivor(d, &s, lo, hi, DEPTH);
        if (bound == INFINITY)
            return fail(d, NULL, c, s.why | bw_ground(i / 2, !(i % 2)));
        if (-bound < -lo && !bw_post(d, end, -bound, reason_from(d, NULL, c, s.why, d->reason)))
            return false;
    }
    return true;
}

/* Tries each value of an index of `element`, or of any small discrete variable beside a chi. */
static bool punch_holes(bw_deducer *d, size_t c)
{
    const bw_condition *condition = &d->problem->conditions[c];
    const bw_box *box = d->reasons.box;
    for (size_t i = 0; i < condition->tape.variables.count; i++) {
        const bw_discrete *discrete = d->problem->discrete_of[condition->tape.variables.at[i]];
        if (!discrete || discrete->hole_word == BW_NO_HOLES || bw_is_fixed(discrete, box))
            continue;
        BW_EACH_LANE (k, bw_bits_of(bw_places_in(discrete, box->x[discrete->variable])) &
                             ~*bw_holes(&d->problem->shape, discrete, box)) {
            const bw_interval value = bw_span_of(discrete, (bw_places){(int64_t)k, (int64_t)k});
            shaving s = {condition, i, false, NAN, 0};
            bw_load_variables(&d->reviser, &condition->tape, box->x);
            if (is_refuted(d, &s, bw_lo(value), value.hi) &&
                !bw_post(d, bw_hole_slot(&d->reasons, discrete, (int64_t)k), 0,
                         reason_from(d, NULL, c, s.why, d->reason)))
                return false;
        }
    }
    return true;
}

static bool is_exactly_false(bw_deducer *d, const bw_layer *layer, size_t c)
{
    const bw_condition *condition = &d->problem->conditions[c];
    const bw_interval *x = box_of(d, layer),
                      value = bw_plain(&d->reviser.values[condition->tape.outputs.at[0]]);
    if (!condition->is_discrete || bw_is_subset(value, condition->target.certain))
        return false;
    for (size_t i = 0; i < condition->tape.variables.count; i++) {
        const bw_discrete *discrete = d->problem->discrete_of[condition->tape.variables.at[i]];
        const bw_places places = bw_places_in(discrete, x[discrete->variable]);
        if (places.first != places.last)
            return false;
    }
    return bw_compare_exactly(d->problem->model, &d->walk, c, x) == BW_FALSE;
}

/* What a quantifier finds is blamed on all the bounds of its variables. */
static bool revise_quantified(bw_deducer *d, bw_layer *layer, size_t c)
{
    const bw_grounds all = ~(bw_grounds)0;
    const bw_condition *condition = &d->problem->conditions[c];
    const bw_indices *read = &condition->tape.variables;
    bw_propagator *p = &d->propagator;
    bw_box *box = p->boxes[0];
    if (d->interruptible) {
        p->interrupt = d->interruptible->interrupt;
        p->was_interrupted = d->interruptible->was_interrupted;
    }
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++)
        box->x[*v] = box_of(d, layer)[*v];
    if (bw_separate_quantified(&(bw_quantifier_call){p, .q = condition->quantified},
                               BW_TO_SOLUTIONS, &box, 1)
            .refuted)
        return fail(d, layer, c, all);
    for (size_t i = 0; i < 2 * read->count; i++) {
        const size_t end = bw_end_of(read->at[i / 2], i % 2);
        if (is_worth_it(d, layer, end, bw_ends(box)[end]) &&
            !tighten(d, layer, end, bw_ends(box)[end], reason_from(d, layer, c, all, d->reason)))
            return false;
    }
    return true;
}

static bool revise_comparison(bw_deducer *d, bw_layer *layer, size_t c)
{
    const bw_condition *condition = &d->problem->conditions[c];
    if (condition->quantified)
        return revise_quantified(d, layer, c);
    bw_load_variables(&d->reviser, &condition->tape, box_of(d, layer));
    if (!bw_explained_test(&d->reviser, condition))
        return fail(d, layer, c, d->reviser.clash);
    if (is_exactly_false(d, layer, c))
        return fail(d, layer, c, ~(bw_grounds)0);
    if (layer)
        return narrow_by_hull(d, layer, c);
    return (!d->uses_hull || narrow_by_hull(d, NULL, c)) &&
           (!d->uses_slices || narrow_by_slices(d, c)) &&
           (!condition->tape.is_lazy || punch_holes(d, c));
}

static bool revise_choice(bw_deducer *d, bw_layer *outer, uint32_t choice);

static bool revise_alternative(bw_deducer *d, bw_layer *layer, const bw_indices *variables,
                               uint32_t a)
{
    for (size_t i = 0; i < variables->count; i++) {
        const size_t v = variables->at[i];
        layer->x[v] = box_of(d, layer->outer)[v];
        layer->is_own[2 * v] = layer->is_own[2 * v + 1] = false;
    }
    BW_EACH_OWN (c, d->problem->model, a)
        if (!revise_comparison(d, layer, c))
            return false;
    BW_EACH_BRANCH (choice, d->problem->model, a)
        if (!revise_choice(d, layer, choice))
            return false;
    return true;
}

static void join_alternative(bw_deducer *d, bw_layer *layer, const bw_indices *variables,
                             bool is_first)
{
    const bw_layout *layout = &d->reasons.layout;
    for (size_t i = 0; i < variables->count; i++) {
        const size_t v = variables->at[i];
        layer->hull[v] = is_first ? layer->x[v] : bw_hull(layer->hull[v], layer->x[v]);
        for (size_t end = 2 * v; end < 2 * v + 2; end++) {
            uint64_t *joined = reason_at(d, layer->hull_reasons, end);
            if (is_first)
                bw_clear_reason(layout, joined);
            if (layer->is_own[end])
                bw_unite(joined, reason_at(d, layer->reasons, end), layout->words);
        }
        const bw_discrete *discrete = d->problem->discrete_of[v];
        if (discrete && discrete->hole_word != BW_NO_HOLES && !layer->outer) {
            uint64_t *taken = &d->taken[(size_t)discrete->hole_word - d->problem->shape.words];
            *taken = (is_first ? 0 : *taken) | bw_bits_of(bw_places_in(discrete, layer->x[v]));
        }
    }
}

/* A value that no alternative takes is a hole, for the reasons that bound them all. */
static bool punch_gaps(bw_deducer *d, bw_layer *layer, const bw_discrete *discrete)
{
    const bw_shape *shape = &d->problem->shape;
    const bw_box *box = d->reasons.box;
    const size_t v = discrete->variable;
    uint64_t *reason = reason_at(d, layer->hull_reasons, 2 * v);
    bw_unite(reason, reason_at(d, layer->hull_reasons, 2 * v + 1), d->reasons.layout.words);
    bw_unite(reason, layer->refutations, d->reasons.layout.words);
    BW_EACH_LANE (k, bw_bits_of(bw_places_in(discrete, box->x[v])) &
                         ~*bw_holes(shape, discrete, box) &
                         ~d->taken[(size_t)discrete->hole_word - shape->words])
        if (!bw_post(d, bw_hole_slot(&d->reasons, discrete, (int64_t)k), 0, reason))
            return false;
    return true;
}

/* An end moves if it does under every alternative that is left. Its reason is all of theirs, and
 * those that refute the others. */
static bool revise_choice(bw_deducer *d, bw_layer *outer, uint32_t choice)
{
    const bw_layout *layout = &d->reasons.layout;
    const bw_indices *variables = &d->problem->choice_variables[choice];
    bw_layer *layer = outer ? outer + 1 : d->layers;
    bool has_survivor = false;
    bw_clear_reason(layout, layer->refutations);
    BW_EACH_BRANCH (a, d->problem->model, choice) {
        const bool survives = revise_alternative(d, layer, variables, a);
        if (survives)
            join_alternative(d, layer, variables, !has_survivor);
        else
            bw_unite(layer->refutations, d->conflict, layout->words);
        has_survivor |= survives;
    }
    if (!has_survivor)
        bw_copy_reason(layout, d->conflict, layer->refutations);
    for (size_t i = 0; has_survivor && i < 2 * variables->count; i++) {
        const size_t end = bw_end_of(variables->at[i / 2], i % 2);
        const double value = ((double *)layer->hull)[end];
        const bw_discrete *discrete = d->problem->discrete_of[end / 2];
        uint64_t *reason = reason_at(d, layer->hull_reasons, end);
        bw_unite(reason, layer->refutations, layout->words);
        if ((is_worth_it(d, outer, end, value) && !tighten(d, outer, end, value, reason)) ||
            (!outer && i % 2 && discrete && discrete->hole_word != BW_NO_HOLES &&
             !punch_gaps(d, layer, discrete)))
            return false;
    }
    return has_survivor;
}

bool bw_revise_clause(bw_deducer *d, uint32_t clause)
{
    return d->choice_of[clause] ? revise_choice(d, NULL, d->choice_of[clause])
                                : revise_comparison(d, NULL, clause);
}
