/* Adding and retracting constraints without propagating afresh. A retraction undoes the events that
 * name the constraint, and wakes the readers of what they had narrowed. The events are kept while
 * they are relevant, to tell what would happen if it came back. */
#include <stdlib.h>

#include "api/session/session.h"
#include "core/error.h"
#include "core/rounding.h"

enum { MOST_KEPT_WORDS = 1 << 21 };

static const bw_layout *layout_of(const bw_network *n) { return &n->deducer.ledger.layout; }
static uint64_t *kept_reason(const bw_network *n, size_t i)
{
    return n->keepsake_reasons.at + i * layout_of(n)->words;
}

void bw_network_free(bw_network *n)
{
    if (!n)
        return;
    bw_deducer_free(&n->deducer);
    bw_problem_free(&n->problem);
    free(n->conflict);
    free(n->keepsakes.at);
    free(n->keepsake_reasons.at);
    free(n);
}

/* With every clause waiting. */
static bw_network *create(const bw_session *s, const bw_model *model)
{
    const bw_strategy *strategy = &s->options.strategy;
    const bw_layout layout = bw_layout_of(model->parts.count, model->variables.count);
    const bw_rounding callers = bw_round_nearest();
    bw_network *n = calloc(1, sizeof *n);
    bool ok = n && bw_problem_init(&n->problem, model, bw_kernel_for((bw_isa)s->options.isa)) &&
              (n->conflict = bw_allocate(2 * layout.words, sizeof(uint64_t))) &&
              bw_deducer_init(&n->deducer, &n->problem, layout,
                              strategy->explain > BW_EXPLAIN_NONE ? (bw_filter)strategy->explain
                                                                  : BW_EXPLAIN_SIMILAR,
                              strategy->explain_threshold > 0 ? strategy->explain_threshold : 1);
    bw_round_restore(callers);
    bw_box *root = ok ? bw_allocate(1, n->problem.shape.bytes) : NULL;
    if (!root) {
        bw_network_free(n);
        return NULL;
    }
    n->facts = n->conflict + layout.words;
    n->deducer.uses_slices = strategy->contract & BW_CONTRACT_BOX;
    n->deducer.least_gain = n->deducer.waking_gain = 1e-4;
    for (size_t i = 0; i < model->parts.count; i++)
        n->deducer.is_retracted[i] = s->is_retracted.at[model->parts.at[i].constraint];
    bw_problem_root(&n->problem, root);
    bw_deduce_from(&n->deducer, root);
    free(root);
    return n;
}

static void note_conflict(bw_network *n)
{
    n->has_conflict = true;
    bw_copy_reason(layout_of(n), n->conflict, n->deducer.conflict);
}

static void propagate(bw_network *n)
{
    const bw_rounding callers = bw_round_upward();
    if (!n->has_conflict && !bw_deduce(&n->deducer))
        note_conflict(n);
    bw_round_restore(callers);
}

static bw_network *network_of(bw_session *s, bw_error *error)
{
    if (!s->network && !(s->network = create(s, s->model)))
        bw_fail_memory(error);
    else
        propagate(s->network);
    return s->network;
}

/* Forgetting one costs only a less complete answer. */
static void keep(bw_network *n, bw_keepsake keepsake, const uint64_t *reason)
{
    const size_t words = layout_of(n)->words;
    if (n->keepsake_reasons.count > MOST_KEPT_WORDS || !BW_RESERVE(n->keepsake_reasons, words) ||
        !BW_PUSH(n->keepsakes, keepsake))
        return;
    bw_copy_reason(layout_of(n), kept_reason(n, n->keepsakes.count - 1), reason);
    n->keepsake_reasons.count += words;
}

static void forget(bw_network *n, size_t i)
{
    const size_t last = --n->keepsakes.count;
    n->keepsakes.at[i] = n->keepsakes.at[last];
    memmove(kept_reason(n, i), kept_reason(n, last), layout_of(n)->words * sizeof(uint64_t));
    n->keepsake_reasons.count -= layout_of(n)->words;
}

/* The same reason in the layout of a model with more parts. */
static uint64_t *translate(const bw_network *from, const uint64_t *reason, bw_network *to)
{
    const bw_layout *old = layout_of(from), *layout = layout_of(to);
    bw_unite(bw_clear_reason(layout, to->facts), reason, old->first_bound);
    bw_unite(to->facts + layout->first_bound, reason + old->first_bound,
             old->first_decision - old->first_bound);
    return to->facts;
}

/* Turns each stack over, so that its events are met from the first. */
static void move_events(bw_network *from, bw_network *to)
{
    bw_ledger *old = &from->deducer.ledger;
    for (size_t slot = 0; slot < old->slots; slot++) {
        uint32_t first = 0;
        for (uint32_t next = old->tops[slot]; next;) {
            const uint32_t index = next;
            next = bw_event_at(old, index)->below;
            bw_event_at(old, index)->below = first;
            first = index;
        }
        for (; first; first = bw_event_at(old, first)->below)
            bw_record(&to->deducer.ledger, slot, bw_event_at(old, first)->value,
                      translate(from, bw_event_at(old, first)->reason, to));
    }
}

bool bw_network_extend(bw_session *s, const bw_model *model)
{
    bw_network *old = s->network, *n = old ? create(s, model) : NULL;
    if (!n)
        return !old;
    if (layout_of(old)->part_shift == layout_of(n)->part_shift) {
        move_events(old, n);
        for (size_t i = 0; i < old->keepsakes.count; i++)
            keep(n, old->keepsakes.at[i], translate(old, kept_reason(old, i), n));
        n->has_conflict = old->has_conflict;
        bw_copy_reason(layout_of(n), n->conflict, translate(old, old->conflict, n));
        if (!old->deducer.queue_count) {
            bw_quiet(&n->deducer);
            for (size_t i = s->model->parts.count; i < model->parts.count; i++)
                bw_wake_part(&n->deducer, i);
        }
    }
    bw_network_free(old);
    propagate(s->network = n);
    return true;
}

static bool check_constraint(const bw_session *s, size_t k, bool must_be_retracted, bw_error *error)
{
    if (k >= s->model->constraints.count)
        return bw_fail(error, BW_BAD_INPUT, "there is no constraint number %zu", k);
    return s->is_retracted.at[k] == must_be_retracted ||
           bw_fail(error, BW_BAD_INPUT, "'%s' is %s retracted", s->model->constraints.at[k].name,
                   must_be_retracted ? "not" : "already");
}

/* Also leaves the constraint's bits in `facts`. Returns whether it has any comparison. */
static bool switch_parts(bw_session *s, size_t k, bool is_retracted)
{
    bw_network *n = s->network;
    bool has_comparisons = false;
    bw_clear_reason(layout_of(n), n->facts);
    for (size_t i = 0; i < s->model->parts.count; i++) {
        const bw_part *part = &s->model->parts.at[i];
        if (part->constraint != k || part->first == part->past)
            continue;
        has_comparisons = true;
        n->deducer.is_retracted[i] = is_retracted;
        bw_set_bit(n->facts, bw_part_bit(layout_of(n), i));
        bw_wake_part(&n->deducer, i);
    }
    s->is_retracted.at[k] = is_retracted && has_comparisons;
    return has_comparisons;
}

typedef struct {
    bw_network *network;
    uint32_t constraint;
} retraction;

static void on_loss(void *context, size_t slot, const bw_event *event, bool was_top)
{
    const retraction *r = context;
    keep(r->network, (bw_keepsake){slot, event->value, {r->constraint}, 1}, event->reason);
    if (was_top)
        bw_wake_variable(&r->network->deducer, bw_variable_of(&r->network->deducer.ledger, slot));
}

bool bw_session_retract(bw_session *s, size_t k, bw_error *error)
{
    bw_network *n = check_constraint(s, k, false, error) ? network_of(s, error) : NULL;
    if (!n)
        return false;
    if (!switch_parts(s, k, true))
        return bw_fail(error, BW_BAD_INPUT,
                       "'%s' declares an integer variable, so it cannot be retracted",
                       s->model->constraints.at[k].name);
    const size_t part_words = layout_of(n)->first_bound;
    for (size_t i = n->keepsakes.count; i-- > 0;) {
        bw_keepsake *keepsake = &n->keepsakes.at[i];
        if (!bw_reasons_meet(kept_reason(n, i), n->facts, 0, part_words))
            continue;
        if (keepsake->absent_count == BW_RELEVANCE)
            forget(n, i);
        else
            keepsake->absent[keepsake->absent_count++] = (uint32_t)k;
    }
    if (n->has_conflict && bw_reasons_meet(n->conflict, n->facts, 0, part_words)) {
        keep(n, (bw_keepsake){BW_CONTRADICTION, 0, {(uint32_t)k}, 1}, n->conflict);
        n->has_conflict = false;
    }
    bw_withdraw(&n->deducer.ledger, n->facts, on_loss, &(retraction){n, (uint32_t)k});
    propagate(n);
    return true;
}

static void revive(bw_network *n, size_t i)
{
    const bw_keepsake *keepsake = &n->keepsakes.at[i];
    if (keepsake->slot == BW_CONTRADICTION)
        bw_copy_reason(layout_of(n), n->deducer.conflict, kept_reason(n, i));
    if (keepsake->slot == BW_CONTRADICTION ||
        !bw_post(&n->deducer, keepsake->slot, keepsake->value, kept_reason(n, i)))
        note_conflict(n);
}

bool bw_session_restore(bw_session *s, size_t k, bw_error *error)
{
    bw_network *n = check_constraint(s, k, true, error) ? network_of(s, error) : NULL;
    if (!n)
        return false;
    switch_parts(s, k, false);
    const bw_rounding callers = bw_round_upward();
    for (size_t i = n->keepsakes.count; i-- > 0;) {
        bw_keepsake *keepsake = &n->keepsakes.at[i];
        for (uint32_t a = keepsake->absent_count; a-- > 0;)
            if (keepsake->absent[a] == k)
                keepsake->absent[a] = keepsake->absent[--keepsake->absent_count];
        if (keepsake->absent_count)
            continue;
        if (!n->has_conflict)
            revive(n, i);
        forget(n, i);
    }
    bw_round_restore(callers);
    propagate(n);
    return true;
}

/* `returning` counts as in force. */
static void answer_reason(bw_session *s, const uint64_t *reason, size_t returning, bool unfolds)
{
    const bw_layout *layout = layout_of(s->network);
    bool *is_cause = bw_allocate(s->model->parts.count, sizeof(bool));
    s->lacks_memory |= !is_cause;
    for (size_t i = 0; is_cause && i < s->model->parts.count; i++) {
        const size_t k = s->model->parts.at[i].constraint;
        is_cause[i] = bw_has_bit(reason, bw_part_bit(layout, i)) &&
                      (!s->is_retracted.at[k] || k == returning);
    }
    if (is_cause)
        bw_answer_causes(s, is_cause, unfolds);
    for (size_t end = 0; end < 2 * s->model->variables.count; end++)
        if (bw_has_bit(reason, bw_bound_bit(layout, end)))
            bw_answer_bound(s, end);
    free(is_cause);
}

/* Of one end, or of none for SIZE_MAX. */
static const bw_answer *answer_domains(bw_session *s, size_t end, bool unfolds, bw_error *error)
{
    bw_network *n = network_of(s, error);
    if (!n)
        return NULL;
    bw_begin_answer(s);
    const bw_ledger *ledger = &n->deducer.ledger;
    if (n->has_conflict) {
        answer_reason(s, n->conflict, SIZE_MAX, unfolds);
        return bw_end_answer(s, BW_HAS_NO_SOLUTION, error);
    }
    bw_answer_box(s, ledger->box, BW_PENDING);
    if (end != SIZE_MAX) {
        bw_add_reason(ledger, end, bw_ends(ledger->box)[end],
                      bw_clear_reason(layout_of(n), n->facts));
        answer_reason(s, n->facts, SIZE_MAX, unfolds);
    }
    return bw_end_answer(s, BW_NOT_KNOWN, error);
}

const bw_answer *bw_session_domains(bw_session *s, bw_error *error)
{
    return answer_domains(s, SIZE_MAX, false, error);
}

const bw_answer *bw_session_why_bound(bw_session *s, size_t variable, bool is_upper, bool unfolds,
                                      bw_error *error)
{
    if (variable < s->model->variables.count)
        return answer_domains(s, bw_end_of(variable, is_upper), unfolds, error);
    bw_fail(error, BW_BAD_INPUT, "there is no variable number %zu", variable);
    return NULL;
}

static bool waits_only_for(const bw_keepsake *keepsake, size_t k)
{
    return keepsake->absent_count == 1 && keepsake->absent[0] == k;
}

/* Narrows the box by what is kept. Returns false on a contradiction, whose reason is in `facts`. */
static bool recall(bw_network *n, size_t k, bw_box *box, const uint64_t **reasons)
{
    const bw_ledger *ledger = &n->deducer.ledger;
    double *ends = bw_ends(box);
    for (size_t i = 0; i < n->keepsakes.count; i++) {
        const bw_keepsake *keepsake = &n->keepsakes.at[i];
        const size_t end = keepsake->slot;
        if (!waits_only_for(keepsake, k))
            continue;
        bw_copy_reason(layout_of(n), n->facts, kept_reason(n, i));
        if (end == BW_CONTRADICTION)
            return false;
        if (end >= 2 * n->problem.shape.variables || !(keepsake->value < ends[end]))
            continue;
        ends[end] = keepsake->value;
        reasons[end] = kept_reason(n, i);
        if (!(ends[end] < -ends[end ^ 1]))
            continue;
        if (reasons[end ^ 1])
            bw_unite(n->facts, reasons[end ^ 1], layout_of(n)->words);
        else
            bw_add_reason(ledger, end ^ 1, ends[end ^ 1], n->facts);
        return false;
    }
    return true;
}

const bw_answer *bw_session_what_if(bw_session *s, size_t k, bw_error *error)
{
    bw_network *n = check_constraint(s, k, true, error) ? network_of(s, error) : NULL;
    if (!n || n->has_conflict)
        return n ? bw_session_domains(s, error) : NULL;
    bw_begin_answer(s);
    bw_box *box = bw_allocate(1, n->problem.shape.bytes);
    const uint64_t **reasons = bw_allocate(2 * n->problem.shape.variables, sizeof *reasons);
    bool is_possible = true;
    if (!(s->lacks_memory = !box || !reasons)) {
        bw_box_copy(&n->problem.shape, box, n->deducer.ledger.box);
        is_possible = recall(n, k, box, reasons);
        if (is_possible)
            bw_answer_box(s, box, BW_PENDING);
        else
            answer_reason(s, n->facts, k, false);
    }
    free(box);
    free(reasons);
    return bw_end_answer(s, is_possible ? BW_NOT_KNOWN : BW_HAS_NO_SOLUTION, error);
}
