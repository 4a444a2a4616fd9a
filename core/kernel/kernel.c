/* The kernel's entry points. This file is compiled once for each instruction set. */
#include "core/kernel/witness.h"

/* Lists the chosen boxes, and repeats the last to fill its vector. */
INLINE void pack(bw_box **packed, bw_box *const *boxes, bw_lanes lanes)
{
    if (lanes == ~(bw_lanes)0) {
        memcpy(packed, boxes, BW_BATCH * sizeof(bw_box *));
        return;
    }
    int count = 0;
    BW_EACH_LANE (lane, lanes)
        packed[count++] = boxes[lane];
    for (; count % LANES; count++)
        packed[count] = packed[count - 1];
}

/* A stretch of the packed boxes, which makes one pass. */
typedef struct {
    int first; /* box */
    int n;     /* spans; 0 after the last stretch */
    int spans_left;
} stretch;

/* Splits the spans evenly into passes that fit the first-level cache. Even a large tape gets a few
 * vectors a pass, to hide latencies. */
INLINE stretch first_stretch(bw_scratch *scratch, size_t slots, bw_lanes lanes)
{
    enum { AT_LEAST = 16 / LANES };
    const int count = bw_lane_count(lanes), spans = (count + LANES - 1) / LANES;
    scratch->lanes_used += (uint64_t)count;
    scratch->lanes_offered += (uint64_t)spans * LANES;
    if (spans <= AT_LEAST || (size_t)spans * slots * sizeof(span) <= BW_PASS_BYTES)
        return (stretch){0, spans, 0};
    int fit = (int)(BW_PASS_BYTES / (sizeof(span) * slots));
    fit = fit < AT_LEAST ? AT_LEAST : fit;
    const int passes = (spans + fit - 1) / fit, n = (spans + passes - 1) / passes;
    return (stretch){0, n, spans - n};
}

INLINE stretch next_stretch(stretch s)
{
    const int n = s.spans_left < s.n ? s.spans_left : s.n;
    return (stretch){s.first + s.n * LANES, n, s.spans_left - n};
}

/* As bw_capped_width. */
INLINE vec capped_width(span x)
{
    return v_min(x.neg_lo, v_set(DBL_MAX / 2)) + v_min(x.hi, v_set(DBL_MAX / 2));
}

/* Compares the output with the target, and narrows it. */
INLINE bw_verdict judge(const pass *p, const bw_target *target, bw_regularity regularity)
{
    span *value = slot(p, p->tape->outputs.at[0]);
    const span possible = s_set(target->possible), certain = s_set(target->certain);
    bw_verdict verdict = {regularity.undefined, 0, regularity.doubtful};
    for (int i = 0; i < p->n; i++) {
        mask fails = ~s_is_inhabited(s_meet(value[i], possible));
        if (target->is_strict)
            fails |= v_le(value[i].hi, -possible.neg_lo) | v_le(value[i].neg_lo, -possible.hi);
        verdict.refuted |= m_lanes(fails, i);
        verdict.entailed |= m_lanes(s_is_subset(value[i], certain), i);
        value[i] = s_meet(value[i], possible);
    }
    verdict.entailed &= ~(verdict.doubtful | verdict.refuted);
    return verdict;
}

/* Adds the lanes in which each variable is narrower than its limit. `first` is the place of this
 * pass among the packed boxes. */
INLINE void find_shrunk(const pass *p, const vec *limits, bw_lanes *shrunk, int first)
{
    for (size_t v = 0; v < p->tape->variables.count; v++) {
        const span *x = slot(p, v);
        bw_lanes narrower = 0;
        for (int i = 0; i < p->n; i++)
            narrower |= m_lanes(v_lt(capped_width(x[i]), *limits++), i);
        shrunk[v] = (first ? shrunk[v] : 0) | narrower << first;
    }
}

INLINE bw_verdict revise_pass(const pass *p, const bw_revision *revision, bw_box *const *from,
                              bw_box *const *to, int first)
{
    load_variables(p, from);
    bw_regularity regularity = sweep_forward(p);
    if (!revision->to)
        return judge(p, revision->target, regularity);
    vec *limits = (vec *)slot(p, p->tape->slot_count);
    const vec keep = v_set(revision->keep);
    for (size_t i = 0, count = p->tape->variables.count * (size_t)p->n;
         revision->shrunk && i < count; i++)
        limits[i] = capped_width(p->slots[i]) * keep;
    bw_verdict verdict = judge(p, revision->target, regularity);
    bw_lanes open = bw_first_lanes(p->n * LANES) & ~(verdict.refuted | verdict.entailed);
    if (open)
        verdict.refuted |= sweep_backward(p, open);
    verdict.refuted |= store_variables(p, to);
    if (revision->shrunk)
        find_shrunk(p, limits, revision->shrunk, first);
    return verdict;
}

static bw_verdict revise(bw_scratch *scratch, const bw_revision *revision, bw_lanes lanes)
{
    const bw_tape *tape = revision->tape;
    bw_box *from[BW_BATCH], *apart[BW_BATCH], **to = from;
    pack(from, revision->from, lanes);
    if (revision->to && revision->to != revision->from)
        pack(to = apart, revision->to, lanes);
    bw_verdict all = {0};
    const size_t slots = tape->slot_count + tape->variables.count;
    for (stretch s = first_stretch(scratch, slots, lanes); s.n; s = next_stretch(s)) {
        const pass p = pass_in(scratch, tape, s.n);
        bw_verdict verdict = revise_pass(&p, revision, from + s.first, to + s.first, s.first);
        all.refuted |= verdict.refuted << s.first;
        all.entailed |= verdict.entailed << s.first;
        all.doubtful |= verdict.doubtful << s.first;
    }
    for (size_t v = 0; revision->shrunk && v < tape->variables.count; v++)
        revision->shrunk[v] = deposit(revision->shrunk[v], lanes);
    return (bw_verdict){deposit(all.refuted, lanes), deposit(all.entailed, lanes),
                        deposit(all.doubtful, lanes)};
}

static bw_regularity evaluate(bw_scratch *scratch, const bw_tape *tape, bw_box *const *boxes,
                              bw_lanes lanes, bw_interval *values)
{
    bw_box *from[BW_BATCH];
    pack(from, boxes, lanes);
    const size_t outputs = tape->outputs.count;
    bw_regularity all = {0};
    bw_lanes left = lanes;
    for (stretch s = first_stretch(scratch, tape->slot_count, lanes); s.n; s = next_stretch(s)) {
        const pass p = pass_in(scratch, tape, s.n);
        load_variables(&p, from + s.first);
        const bw_regularity r = sweep_forward(&p);
        all = either(all, (bw_regularity){r.undefined << s.first, r.doubtful << s.first,
                                          r.rough << s.first});
        for (size_t i = 0; i < (size_t)s.n * LANES && left; i++, left &= left - 1) {
            bw_interval *row = values + (size_t)__builtin_ctzll(left) * outputs;
            for (size_t k = 0; k < outputs; k++)
                row[k] = get_lane(slot(&p, tape->outputs.at[k]), i);
        }
    }
    return (bw_regularity){deposit(all.undefined, lanes), deposit(all.doubtful, lanes),
                           deposit(all.rough, lanes)};
}

static bw_mean_value_outcome mean_value(bw_scratch *scratch, const bw_jacobian *jacobian,
                                        const bw_interval *ranges, bw_box *const *boxes,
                                        bw_lanes lanes)
{
    bw_box *packed[BW_BATCH];
    pack(packed, boxes, lanes);
    bw_lanes refuted = 0, bent = 0;
    const size_t slots = expansion_slots(jacobian);
    for (stretch s = first_stretch(scratch, slots, lanes); s.n; s = next_stretch(s)) {
        const expansion e = expansion_in(scratch, jacobian, s.n);
        load_variables(&e.over_box, packed + s.first);
        const bw_lanes usable = expand(&e);
        for (size_t r = 0; r < jacobian->rows; r++)
            for (int i = 0; i < s.n; i++) {
                const row_outcome found =
                    narrow_by_mean_value(&e, r, s_set(ranges[r]), m_from_lanes(usable, i), i);
                refuted |= m_lanes(found.fails, i) << s.first;
                bent |= m_lanes(~found.is_nearly_linear, i) << s.first;
            }
        store_variables(&e.narrowed, packed + s.first);
    }
    return (bw_mean_value_outcome){deposit(refuted, lanes), deposit(~bent, lanes)};
}

static bw_existence find_witnesses(bw_scratch *scratch, const bw_jacobian *equations,
                                   bw_box *const *boxes, bw_box *const *witnesses, bw_lanes lanes)
{
    bw_box *from[BW_BATCH], *to[BW_BATCH];
    pack(from, boxes, lanes);
    pack(to, witnesses, lanes);
    bw_existence all = {0};
    const size_t slots = expansion_slots(equations);
    for (stretch s = first_stretch(scratch, slots, lanes); s.n; s = next_stretch(s)) {
        const expansion e = expansion_in(scratch, equations, s.n);
        load_variables(&e.over_box, from + s.first);
        inflate_variables(&e.over_box);
        const bw_lanes usable = expand(&e);
        for (int i = 0, first = s.first; i < s.n; i++, first += LANES) {
            const bw_existence found = prove_span(&e, usable, from + first, to + first, i);
            all.refuted |= found.refuted << s.first;
            all.proved |= found.proved << s.first;
        }
    }
    return (bw_existence){deposit(all.refuted, lanes), deposit(all.proved, lanes)};
}

const bw_kernel FOR_THIS_ISA(bw_kernel) = {
    .isa = ISA,
    .name = ISA_NAME,
    .revise = revise,
    .evaluate = evaluate,
    .mean_value = mean_value,
    .find_witnesses = find_witnesses,
};
