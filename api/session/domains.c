/* The questions that propagation answers: the domains, the reason for a bound, and what would
 * follow if a retracted constraint came back. */
#include <stdlib.h>

#include "api/session/answer.h"
#include "api/session/session.h"
#include "core/base/error.h"

/* `returning` counts as in force. */
static void answer_reason(bw_session *s, const uint64_t *reason, size_t returning, bool unfolds)
{
    const bw_layout *layout = bw_fixpoint_layout(s->fixpoint);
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
    bw_fixpoint *f = bw_fixpoint_of(s, error);
    if (!f)
        return NULL;
    bw_begin_answer(s);
    const bw_reason_store *reasons = &f->deducer.reasons;
    if (f->has_conflict) {
        answer_reason(s, f->conflict, SIZE_MAX, unfolds);
        return bw_end_answer(s, BW_HAS_NO_SOLUTION, error);
    }
    bw_answer_box(s, reasons->box, BW_PENDING);
    if (end != SIZE_MAX) {
        bw_add_reason(reasons, end, bw_ends(reasons->box)[end],
                      bw_clear_reason(bw_fixpoint_layout(f), f->facts));
        answer_reason(s, f->facts, SIZE_MAX, unfolds);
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

static bool waits_only_for(const bw_relevant_explanation *explanation, size_t k)
{
    return explanation->absent_count == 1 && explanation->absent[0] == k;
}

/* Narrows the box by what is kept. Returns false on a contradiction, whose reason is in `facts`. */
static bool recall(bw_fixpoint *f, size_t k, bw_box *box, const uint64_t **reasons)
{
    const bw_reason_store *store = &f->deducer.reasons;
    double *ends = bw_ends(box);
    for (size_t i = 0; i < f->relevant.list.count; i++) {
        const bw_relevant_explanation *explanation = &f->relevant.list.at[i];
        const size_t end = explanation->slot;
        if (!waits_only_for(explanation, k))
            continue;
        bw_copy_reason(bw_fixpoint_layout(f), f->facts, bw_relevant_reason(&f->relevant, i));
        if (end == BW_CONTRADICTION)
            return false;
        if (end >= 2 * f->problem.shape.variables || !(explanation->value < ends[end]))
            continue;
        ends[end] = explanation->value;
        reasons[end] = bw_relevant_reason(&f->relevant, i);
        if (!(ends[end] < -ends[end ^ 1]))
            continue;
        if (reasons[end ^ 1])
            bw_unite(f->facts, reasons[end ^ 1], bw_fixpoint_layout(f)->words);
        else
            bw_add_reason(store, end ^ 1, ends[end ^ 1], f->facts);
        return false;
    }
    return true;
}

const bw_answer *bw_session_what_if(bw_session *s, size_t k, bw_error *error)
{
    bw_fixpoint *f = bw_check_constraint(s, k, true, error) ? bw_fixpoint_of(s, error) : NULL;
    if (!f || f->has_conflict)
        return f ? bw_session_domains(s, error) : NULL;
    bw_begin_answer(s);
    bw_box *box = bw_allocate(1, f->problem.shape.bytes);
    const uint64_t **reasons = bw_allocate(2 * f->problem.shape.variables, sizeof *reasons);
    bool is_possible = true;
    if (!(s->lacks_memory = !box || !reasons)) {
        bw_box_copy(&f->problem.shape, box, f->deducer.reasons.box);
        is_possible = recall(f, k, box, reasons);
        if (is_possible)
            bw_answer_box(s, box, BW_PENDING);
        else
            answer_reason(s, f->facts, k, false);
    }
    free(box);
    free(reasons);
    return bw_end_answer(s, is_possible ? BW_NOT_KNOWN : BW_HAS_NO_SOLUTION, error);
}
