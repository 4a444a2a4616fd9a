/* Retracting and restoring constraints. A retraction undoes the events that name the constraint,
 * and wakes the readers of what they had narrowed. A restoration brings back those that were kept.
 */
#include "api/session/session.h"
#include "core/base/error.h"
#include "core/base/rounding.h"

/* Also leaves the constraint's bits in `facts`. Returns whether it has any comparison. */
static bool switch_parts(bw_session *s, size_t k, bool is_retracted)
{
    bw_fixpoint *f = s->fixpoint;
    bool has_comparisons = false;
    bw_clear_reason(bw_fixpoint_layout(f), f->facts);
    for (size_t i = 0; i < s->model->parts.count; i++) {
        const bw_part *part = &s->model->parts.at[i];
        if (part->constraint != k || part->first == part->past)
            continue;
        has_comparisons = true;
        f->deducer.is_retracted[i] = is_retracted;
        bw_set_bit(f->facts, bw_part_bit(bw_fixpoint_layout(f), i));
        bw_wake_part(&f->deducer, i);
    }
    s->is_retracted.at[k] = is_retracted && has_comparisons;
    return has_comparisons;
}

typedef struct {
    bw_fixpoint *fixpoint;
    uint32_t constraint;
} retraction;

static void on_loss(void *context, size_t slot, const bw_event *event, bool was_top)
{
    const retraction *r = context;
    bw_keep(&r->fixpoint->relevant,
            (bw_relevant_explanation){slot, event->value, {r->constraint}, 1}, event->reason);
    if (was_top)
        bw_wake_variable(&r->fixpoint->deducer,
                         bw_variable_of(&r->fixpoint->deducer.reasons, slot));
}

bool bw_session_retract(bw_session *s, size_t k, bw_error *error)
{
    bw_fixpoint *f = bw_check_constraint(s, k, false, error) ? bw_fixpoint_of(s, error) : NULL;
    if (!f)
        return false;
    if (!switch_parts(s, k, true))
        return bw_fail(error, BW_BAD_INPUT,
                       "'%s' declares an integer variable, so it cannot be retracted",
                       s->model->constraints.at[k].name);
    const size_t part_words = bw_fixpoint_layout(f)->first_bound;
    for (size_t i = f->relevant.list.count; i-- > 0;) {
        bw_relevant_explanation *explanation = &f->relevant.list.at[i];
        if (!bw_reasons_meet(bw_relevant_reason(&f->relevant, i), f->facts, 0, part_words))
            continue;
        if (explanation->absent_count == BW_RELEVANCE)
            bw_forget(&f->relevant, i);
        else
            explanation->absent[explanation->absent_count++] = (uint32_t)k;
    }
    if (f->has_conflict && bw_reasons_meet(f->conflict, f->facts, 0, part_words)) {
        bw_keep(&f->relevant, (bw_relevant_explanation){BW_CONTRADICTION, 0, {(uint32_t)k}, 1},
                f->conflict);
        f->has_conflict = false;
    }
    bw_withdraw(&f->deducer.reasons, f->facts, on_loss, &(retraction){f, (uint32_t)k});
    bw_fixpoint_propagate(f);
    return true;
}

static void revive(bw_fixpoint *f, size_t i)
{
    const bw_relevant_explanation *explanation = &f->relevant.list.at[i];
    if (explanation->slot == BW_CONTRADICTION)
        bw_copy_reason(bw_fixpoint_layout(f), f->deducer.conflict,
                       bw_relevant_reason(&f->relevant, i));
    if (explanation->slot == BW_CONTRADICTION ||
        !bw_post(&f->deducer, explanation->slot, explanation->value,
                 bw_relevant_reason(&f->relevant, i)))
        bw_fixpoint_note_conflict(f);
}

bool bw_session_restore(bw_session *s, size_t k, bw_error *error)
{
    bw_fixpoint *f = bw_check_constraint(s, k, true, error) ? bw_fixpoint_of(s, error) : NULL;
    if (!f)
        return false;
    switch_parts(s, k, false);
    const bw_rounding callers = bw_round_upward();
    for (size_t i = f->relevant.list.count; i-- > 0;) {
        bw_relevant_explanation *explanation = &f->relevant.list.at[i];
        for (uint32_t a = explanation->absent_count; a-- > 0;)
            if (explanation->absent[a] == k)
                explanation->absent[a] = explanation->absent[--explanation->absent_count];
        if (explanation->absent_count)
            continue;
        if (!f->has_conflict)
            revive(f, i);
        bw_forget(&f->relevant, i);
    }
    bw_round_restore(callers);
    bw_fixpoint_propagate(f);
    return true;
}
