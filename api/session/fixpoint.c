#include "api/session/fixpoint.h"

#include <stdlib.h>

#include "api/model/rewriting.h"
#include "api/session/session.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/model/powers.h"

void bw_fixpoint_free(bw_fixpoint *f)
{
    if (!f)
        return;
    bw_deducer_free(&f->deducer);
    bw_problem_free(&f->problem);
    bw_model_destroy(f->widened);
    free(f->conflict);
    bw_relevant_store_free(&f->relevant);
    free(f);
}

/* With every clause waiting. */
static bw_fixpoint *create(const bw_session *s, const bw_model *model)
{
    const bw_strategy *strategy = &s->options.strategy;
    const bw_layout layout = bw_layout_of(model->parts.count, model->variables.count);
    const bw_rounding callers = bw_round_nearest();
    bw_fixpoint *f = calloc(1, sizeof *f);
    bool has_powers = false;
    if (f && (s->options.tolerance > 0 || !bw_has_whole_powers(model, &has_powers) || has_powers))
        model = f->widened = bw_widened_copy(model, NULL, &s->options);
    bool ok = f && model &&
              bw_problem_compile(&f->problem, model, bw_kernel_for((bw_isa)s->options.isa)) &&
              (f->conflict = bw_allocate(2 * layout.words, sizeof(uint64_t))) &&
              bw_deducer_init(&f->deducer, &f->problem, layout,
                              strategy->explain > BW_EXPLAIN_NONE ? (bw_filter)strategy->explain
                                                                  : BW_EXPLAIN_SIMILAR,
                              strategy->explain_threshold > 0 ? strategy->explain_threshold : 1);
    bw_round_restore(callers);
    bw_box *root = ok ? bw_allocate(1, f->problem.shape.bytes) : NULL;
    if (!root) {
        bw_fixpoint_free(f);
        return NULL;
    }
    f->relevant.words = layout.words;
    f->facts = f->conflict + layout.words;
    f->deducer.uses_slices = strategy->contract & BW_CONTRACT_BOX;
    f->deducer.least_gain = f->deducer.waking_gain = 1e-4;
    for (size_t i = 0; i < model->parts.count; i++)
        f->deducer.is_retracted[i] = s->is_retracted.at[model->parts.at[i].constraint];
    bw_initial_box(&f->problem, root);
    bw_deduce_from(&f->deducer, root);
    free(root);
    return f;
}

void bw_fixpoint_note_conflict(bw_fixpoint *f)
{
    f->has_conflict = true;
    bw_copy_reason(bw_fixpoint_layout(f), f->conflict, f->deducer.conflict);
}

void bw_fixpoint_propagate(bw_fixpoint *f)
{
    const bw_rounding callers = bw_round_upward();
    if (!f->has_conflict && !bw_deduce(&f->deducer))
        bw_fixpoint_note_conflict(f);
    bw_round_restore(callers);
}

bw_fixpoint *bw_fixpoint_of(bw_session *s, bw_error *error)
{
    if (!s->fixpoint && !(s->fixpoint = create(s, s->model)))
        bw_fail_memory(error);
    else
        bw_fixpoint_propagate(s->fixpoint);
    return s->fixpoint;
}

/* The same reason in the layout of a model with more parts. */
static uint64_t *in_new_layout(const bw_fixpoint *from, const uint64_t *reason, bw_fixpoint *to)
{
    const bw_layout *old = bw_fixpoint_layout(from), *layout = bw_fixpoint_layout(to);
    bw_unite(bw_clear_reason(layout, to->facts), reason, old->first_bound);
    bw_unite(to->facts + layout->first_bound, reason + old->first_bound,
             old->first_decision - old->first_bound);
    return to->facts;
}

/* Turns each stack over, so that its events are met from the first. */
static void move_events(bw_fixpoint *from, bw_fixpoint *to)
{
    bw_reason_store *old = &from->deducer.reasons;
    for (size_t slot = 0; slot < old->slots; slot++) {
        uint32_t first = 0;
        for (uint32_t next = old->tops[slot]; next;) {
            const uint32_t index = next;
            next = bw_event_at(old, index)->below;
            bw_event_at(old, index)->below = first;
            first = index;
        }
        for (; first; first = bw_event_at(old, first)->below)
            bw_record(&to->deducer.reasons, slot, bw_event_at(old, first)->value,
                      in_new_layout(from, bw_event_at(old, first)->reason, to));
    }
}

bool bw_fixpoint_extend(bw_session *s, const bw_model *model)
{
    bw_fixpoint *old = s->fixpoint, *f = old ? create(s, model) : NULL;
    if (!f)
        return !old;
    if (bw_fixpoint_layout(old)->part_shift == bw_fixpoint_layout(f)->part_shift) {
        move_events(old, f);
        for (size_t i = 0; i < old->relevant.list.count; i++)
            bw_keep(&f->relevant, old->relevant.list.at[i],
                    in_new_layout(old, bw_relevant_reason(&old->relevant, i), f));
        f->has_conflict = old->has_conflict;
        bw_copy_reason(bw_fixpoint_layout(f), f->conflict, in_new_layout(old, old->conflict, f));
        if (!old->deducer.queue_count) {
            bw_quiet(&f->deducer);
            for (size_t i = s->model->parts.count; i < model->parts.count; i++)
                bw_wake_part(&f->deducer, i);
        }
    }
    bw_fixpoint_free(old);
    bw_fixpoint_propagate(s->fixpoint = f);
    return true;
}
