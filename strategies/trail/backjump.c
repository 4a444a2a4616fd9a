/* What a trail does with a contradiction. */
#include "strategies/trail/trail.h"

static const bw_layout *layout_of(const bw_trail *t) { return &t->deducer.reasons.layout; }

static bool is_declared(const bw_trail *t, size_t end)
{
    const bw_interval domain = t->deducer.problem->model->variables.at[end / 2].domain;
    return bw_ends(t->deducer.reasons.base)[end] >= (end % 2 ? domain.hi : domain.neg_lo);
}

/* Any other bound of the first box is a decision, or was blamed when that box was handed back. */
static void add_grounds(const bw_trail *t, const uint64_t *reason, uint64_t *grounds)
{
    const bw_layout *layout = layout_of(t);
    bw_unite(grounds, reason, layout->first_bound);
    for (size_t end = 0; end < 2 * t->deducer.problem->shape.variables; end++)
        if (bw_has_bit(reason, bw_bound_bit(layout, end)) && is_declared(t, end))
            bw_set_bit(grounds, bw_bound_bit(layout, end));
}

void bw_merge_blame(bw_trail *t, const uint64_t *reason) { add_grounds(t, reason, t->blame); }

static bool add_literal(bw_nogood *nogood, size_t end, double value)
{
    size_t i = 0;
    while (i < nogood->count && nogood->literals[i].end != end)
        i++;
    if (i == BW_MAX_LITERALS)
        return false;
    nogood->literals[i] =
        (bw_literal){end, i < nogood->count ? bw_min(value, nogood->literals[i].value) : value};
    nogood->count += i == nogood->count;
    return true;
}

static void learn_nogood(bw_trail *t, const uint64_t *conflict)
{
    const bw_layout *layout = layout_of(t);
    bw_nogood *learnt = memset(t->learnt, 0, bw_nogood_words(layout) * sizeof(uint64_t));
    bool fits = true;
    for (size_t end = 0; fits && end < 2 * t->deducer.problem->shape.variables; end++)
        if (bw_has_bit(conflict, bw_bound_bit(layout, end)) && !is_declared(t, end))
            fits = add_literal(learnt, end, bw_ends(t->deducer.reasons.base)[end]);
    for (size_t i = 0; fits && i < t->depth; i++)
        if (bw_has_bit(conflict, t->decisions[i].bit))
            fits = add_literal(learnt, t->decisions[i].end, t->decisions[i].value);
    add_grounds(t, conflict, learnt->grounds);
    t->has_learnt = fits;
}

static void count_part(bw_trail *t, size_t part)
{
    const bw_problem *problem = t->deducer.problem;
    t->usage[part]++;
    for (size_t c = problem->model->parts.at[part].first; c < problem->model->parts.at[part].past;
         c++)
        for (size_t i = 0; i < problem->conditions[c].tape.variables.count; i++)
            t->last_read[problem->conditions[c].tape.variables.at[i]] = t->contradictions;
}

static void count_usage(bw_trail *t, const uint64_t *conflict)
{
    const bw_layout *layout = layout_of(t);
    const size_t parts = t->deducer.problem->model->parts.count;
    t->contradictions++;
    for (size_t word = 0; word < layout->first_bound; word++)
        BW_EACH_LANE (bit, conflict[word])
            for (size_t part = (64 * word + bit) << layout->part_shift;
                 part < parts && bw_part_bit(layout, part) == 64 * word + bit; part++)
                count_part(t, part);
}

/* Its place on the trail, or `depth` if no decision was a cause. */
static size_t choose_culprit(bw_trail *t, const uint64_t *conflict)
{
    size_t culprit = t->depth;
    for (size_t i = t->depth; i-- > 0;) {
        bw_decision *decision = &t->decisions[i];
        if (!bw_has_bit(conflict, decision->bit))
            continue;
        if (t->rule != BW_REPAIR)
            return i;
        /* The wide early decisions are in every contradiction, so they weigh less in each. */
        decision->weight += (double)(i + 1) * (double)(i + 1);
        culprit =
            culprit == t->depth || decision->weight > t->decisions[culprit].weight ? i : culprit;
    }
    return culprit;
}

static void wake_loosened(void *deducer, size_t slot, const bw_event *event, bool was_top)
{
    (void)event;
    bw_deducer *d = deducer;
    if (was_top)
        bw_wake_variable(d, bw_variable_of(&d->reasons, slot));
}

/* Takes the culprit and what depends on it off the trail, and leaves their bits in `facts`. */
static void remove_decisions(bw_trail *t, size_t culprit)
{
    const size_t variable = t->decisions[culprit].end / 2;
    size_t kept = culprit;
    bw_clear_reason(layout_of(t), t->facts);
    for (size_t i = culprit; i < t->depth; i++) {
        const bw_decision decision = t->decisions[i];
        if (t->rule >= BW_DBT && decision.end / 2 != variable) {
            t->decisions[kept++] = decision;
            continue;
        }
        bw_set_bit(t->facts, decision.bit);
        bw_clear_bit(t->in_force, decision.bit);
    }
    t->depth = kept;
}

/* Decision repair may reverse a decision before later ones on its variable that were causes too.
 * The reason must then not outlive them, so the last of those is the one to reverse. */
static size_t last_cause_on_variable(const bw_trail *t, const uint64_t *conflict, size_t culprit)
{
    for (size_t i = culprit + 1; i < t->depth; i++)
        if (t->decisions[i].end / 2 == t->decisions[culprit].end / 2 &&
            bw_has_bit(conflict, t->decisions[i].bit))
            culprit = i;
    return culprit;
}

static void reverse(bw_trail *t, size_t culprit)
{
    bw_deducer *d = &t->deducer;
    const bw_layout *layout = layout_of(t);
    const bw_decision decision = t->decisions[culprit];
    remove_decisions(t, culprit);
    bw_withdraw(&d->reasons, t->facts, wake_loosened, d);
    size_t kept = 0;
    for (size_t i = 0; i < t->entailed_count; i++)
        if (!bw_reasons_meet(bw_entailed_at(t, i)->reason, t->facts, layout->first_decision,
                             layout->words))
            memmove(bw_entailed_at(t, kept++), bw_entailed_at(t, i), d->reasons.event_bytes);
    bw_event *opposite = bw_entailed_at(t, kept);
    t->entailed_count = kept + 1;
    opposite->below = decision.end ^ 1;
    opposite->value = decision.opposite;
    bw_clear_bit(bw_copy_reason(layout, opposite->reason, d->conflict), decision.bit);
    d->reasons.epoch++;
}

/* A decision or an entailed bound has no event if a tighter bound stood when it was made, or if
 * a filter merged it away. That bound may now be gone. */
static bool post_again(bw_trail *t)
{
    bw_deducer *d = &t->deducer;
    const double *ends = bw_ends(d->reasons.box);
    for (size_t i = 0; i < t->entailed_count; i++) {
        const bw_event *e = bw_entailed_at(t, i);
        if (e->value < ends[e->below] && !bw_post(d, e->below, e->value, e->reason))
            return false;
    }
    for (const bw_decision *decision = t->decisions; decision < t->decisions + t->depth;
         decision++) {
        if (!(decision->value < ends[decision->end]))
            continue;
        bw_set_bit(bw_clear_reason(layout_of(t), t->facts), decision->bit);
        if (!bw_post(d, decision->end, decision->value, t->facts))
            return false;
    }
    return true;
}

void bw_backjump(bw_trail *t)
{
    enum { WORTH_SHARING = 16 }; /* nodes that the refutation took */
    const bw_layout *layout = layout_of(t);
    uint64_t *conflict = t->deducer.conflict;
    if (!bw_has_bit(conflict, bw_decision_bit(layout, BW_REPORTED_BIT)))
        count_usage(t, conflict);
    do {
        const bool is_nogood = !bw_has_bit(conflict, bw_decision_bit(layout, BW_REPORTED_BIT));
        if (t->rule == BW_CHRONOLOGICAL)
            bw_unite(conflict, t->in_force, layout->words);
        const size_t culprit = choose_culprit(t, conflict);
        t->is_over = culprit == t->depth;
        if (is_nogood && (t->is_over || t->nodes - t->decisions[culprit].born >= WORTH_SHARING))
            learn_nogood(t, conflict);
        if (t->is_over)
            bw_merge_blame(t, conflict);
        else
            reverse(t, last_cause_on_variable(t, conflict, culprit));
    } while (!t->is_over && !post_again(t));
}
