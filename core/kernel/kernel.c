/* The kernel's entry points. This file is compiled once for each instruction set. */
#include "core/kernel/rows.h"
#include "core/kernel/sweeps.h"

/* Lists the chosen boxes, and repeats the last to fill its vector. Returns the vectors. */
INLINE int pack(bw_box **packed, bw_box *const *boxes, bw_lanes lanes)
{
    int count = 0;
    BW_EACH_LANE (lane, lanes)
        packed[count++] = boxes[lane];
    for (; count % LANES; count++)
        packed[count] = packed[count - 1];
    return count / LANES;
}

INLINE void count_lanes(bw_scratch *scratch, bw_lanes lanes, int spans)
{
    scratch->lanes_used += (uint64_t)bw_lane_count(lanes);
    scratch->lanes_offered += (uint64_t)spans * LANES;
}

/* Splits `spans` evenly into passes that fit the first-level cache. Even a large tape gets a few
 * vectors a pass, to hide latencies. */
INLINE int spans_per_pass(const bw_tape *tape, int spans)
{
    enum { CACHE = 24 * 1024, AT_LEAST = 16 / LANES };
    int fit = (int)(CACHE / (sizeof(span) * (tape->slot_count + tape->variables.count)));
    fit = fit < AT_LEAST ? AT_LEAST : fit;
    if (spans <= fit)
        return spans;
    int passes = (spans + fit - 1) / fit;
    return (spans + passes - 1) / passes;
}

/* As bw_capped_width. */
INLINE vec capped_width(span x)
{
    return v_min(x.neg_lo, v_set(DBL_MAX / 2)) + v_min(x.hi, v_set(DBL_MAX / 2));
}

/* Compares the output with the goal, and narrows it. */
INLINE bw_verdict judge(const pass *p, const bw_goal *goal, bw_regularity regularity)
{
    span *value = slot(p, p->tape->outputs.at[0]);
    const span possible = s_set(goal->possible), certain = s_set(goal->certain);
    bw_verdict verdict = {regularity.undefined, 0, regularity.doubtful};
    for (int i = 0; i < p->n; i++) {
        mask fails = ~s_is_inhabited(s_meet(value[i], possible));
        if (goal->is_strict)
            fails |= v_le(value[i].hi, -possible.neg_lo) | v_le(value[i].neg_lo, -possible.hi);
        verdict.refuted |= m_lanes(fails, i);
        verdict.entailed |= m_lanes(s_is_subset(value[i], certain), i);
        value[i] = s_meet(value[i], possible);
    }
    verdict.entailed &= ~(verdict.doubtful | verdict.refuted);
    return verdict;
}

/* Writes the variables out, and returns the lanes in which one is empty. `first` is the place of
 * this pass among the packed boxes. */
INLINE bw_lanes write_back(const pass *p, bw_box *const *to, const vec *limits, bw_lanes *shrunk,
                           int first)
{
    const int n = p->n;
    bw_lanes empty = 0;
    for (size_t v = 0; v < p->tape->variables.count; v++) {
        const size_t variable = p->tape->variables.at[v];
        const span *x = slot(p, v);
        bw_lanes narrower = 0;
        for (int i = 0; i < n; i++) {
            span value = x[i];
            scatter(to + (size_t)i * LANES, variable, value);
            empty |= m_lanes(~s_is_inhabited(value), i);
            narrower |= m_lanes(v_lt(capped_width(value), *limits++), i);
        }
        shrunk[v] = (first ? shrunk[v] : 0) | narrower << first;
    }
    return empty;
}

INLINE bw_verdict revise_pass(const pass *p, const bw_revision *revision, bw_box *const *from,
                              bw_box *const *to, bw_lanes *shrunk, int first)
{
    bw_regularity regularity = sweep_forward(p, from);
    if (!revision->to)
        return judge(p, revision->goal, regularity);
    vec *limits = (vec *)slot(p, p->tape->slot_count);
    const vec keep = v_set(revision->keep);
    for (size_t i = 0, count = p->tape->variables.count * (size_t)p->n; i < count; i++)
        limits[i] = capped_width(p->slots[i]) * keep;
    bw_verdict verdict = judge(p, revision->goal, regularity);
    bw_lanes open = bw_first_lanes(p->n * LANES) & ~(verdict.refuted | verdict.entailed);
    if (open)
        verdict.refuted |= sweep_backward(p, open);
    verdict.refuted |= write_back(p, to, limits, shrunk, first);
    return verdict;
}

static bw_verdict revise(bw_scratch *scratch, const bw_revision *revision, bw_lanes lanes)
{
    const bw_tape *tape = revision->tape;
    bw_box *from[BW_BATCH], *apart[BW_BATCH], **to = from;
    const int spans = pack(from, revision->from, lanes), step = spans_per_pass(tape, spans);
    if (revision->to && revision->to != revision->from)
        pack(to = apart, revision->to, lanes);
    count_lanes(scratch, lanes, spans);
    bw_verdict all = {0};
    for (int done = 0; done < spans; done += step) {
        const int first = done * LANES, n = spans - done < step ? spans - done : step;
        const pass p = {tape, scratch->slots, n, scratch->regularity, scratch->pending};
        bw_verdict verdict =
            revise_pass(&p, revision, from + first, to + first, scratch->shrunk, first);
        all.refuted |= verdict.refuted << first;
        all.entailed |= verdict.entailed << first;
        all.doubtful |= verdict.doubtful << first;
    }
    for (size_t v = 0; revision->to && v < tape->variables.count; v++)
        scratch->shrunk[v] = deposit(scratch->shrunk[v], lanes);
    return (bw_verdict){deposit(all.refuted, lanes), deposit(all.entailed, lanes),
                        deposit(all.doubtful, lanes)};
}

static bw_regularity evaluate(bw_scratch *scratch, const bw_tape *tape, bw_box *const *boxes,
                              bw_lanes lanes, bw_interval *values)
{
    bw_box *from[BW_BATCH];
    const int spans = pack(from, boxes, lanes), step = spans_per_pass(tape, spans);
    const size_t outputs = tape->outputs.count;
    count_lanes(scratch, lanes, spans);
    bw_regularity all = {0};
    bw_lanes left = lanes;
    for (int done = 0; done < spans; done += step) {
        const int first = done * LANES, n = spans - done < step ? spans - done : step;
        const pass p = {tape, scratch->slots, n, scratch->regularity, scratch->pending};
        bw_regularity r = sweep_forward(&p, from + first);
        all = either(all,
                     (bw_regularity){r.undefined << first, r.doubtful << first, r.rough << first});
        for (size_t i = 0; i < (size_t)n * LANES && left; i++, left &= left - 1) {
            bw_interval *row = values + (size_t)__builtin_ctzll(left) * outputs;
            for (size_t k = 0; k < outputs; k++)
                row[k] = get_lane(slot(&p, tape->outputs.at[k]), i);
        }
    }
    return (bw_regularity){deposit(all.undefined, lanes), deposit(all.doubtful, lanes),
                           deposit(all.rough, lanes)};
}

const bw_kernel KERNEL = {KERNEL_NAME, revise, evaluate, add_scaled, dot, find_near};
