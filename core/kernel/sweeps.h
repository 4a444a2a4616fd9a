/* The two sweeps of HC4-revise over a tape: up from the variables, and back down. */
#ifndef BW_SWEEPS_H
#define BW_SWEEPS_H

#include "core/kernel/chi.h"
#include "core/kernel/rules.h"

static void track_regularity(const pass *p, const bw_instruction *instruction)
{
    if (instruction->op == BW_CHI) {
        forward_chi(p, instruction);
        return;
    }
    bw_regularity result = {0};
    if (instruction->arity)
        result = either(p->regularity[instruction->arg[0]], p->regularity[instruction->arg[1]]);
    const bw_op_info *info = &bw_ops[instruction->op];
    if (info->is_partial || info->jumps)
        result = either(result, own_regularity(instruction->op, slot(p, instruction->out),
                                               slot(p, instruction->arg[0]),
                                               slot(p, instruction->arg[1]), p->n));
    p->regularity[instruction->out] = result;
}

/* Span by span, so that the addresses of its boxes stay in registers. */
INLINE void load_variables(const pass *p, bw_box *const *boxes)
{
    const bw_indices variables = p->tape->variables;
    const size_t n = (size_t)p->n;
    for (size_t i = 0; i < n; i++) {
        bw_box *own[LANES];
        memcpy(own, boxes + i * LANES, sizeof own);
        span *next = p->slots + i;
        for (size_t v = 0; v < variables.count; v++, next += n)
            *next = gather(own, variables.at[v]);
    }
}

/* Returns the lanes in which one is empty. */
INLINE bw_lanes store_variables(const pass *p, bw_box *const *boxes)
{
    const bw_indices variables = p->tape->variables;
    const size_t n = (size_t)p->n;
    bw_lanes empty = 0;
    for (size_t i = 0; i < n; i++) {
        bw_box *own[LANES];
        memcpy(own, boxes + i * LANES, sizeof own);
        const span *next = p->slots + i;
        mask is_inhabited = ~m_none();
        for (size_t v = 0; v < variables.count; v++, next += n) {
            const span x = *next;
            scatter(own, variables.at[v], x);
            is_inhabited &= s_is_inhabited(x);
        }
        empty |= m_lanes(~is_inhabited, (int)i);
    }
    return empty;
}

INLINE bw_regularity run_instructions(const pass *shared, bool is_forward)
{
    const pass local = *shared, *p = &local; /* stores to the slots cannot alias a local */
    const bw_tape *tape = p->tape;
    const bool is_regular = tape->is_regular;
    if (!is_regular)
        memset(p->regularity, 0, tape->variables.count * sizeof *p->regularity);
    const bw_instruction *code = tape->code.at;
    for (size_t k = 0, count = tape->code.count; k < count; k++) {
        forward_rule(&code[k], slot(p, code[k].out), slot(p, code[k].arg[0]),
                     slot(p, code[k].arg[1]), p->n, is_forward);
        if (!is_regular)
            track_regularity(shared, &code[k]);
    }
    bw_regularity result = {0};
    for (size_t k = 0; !is_regular && k < tape->outputs.count; k++)
        result = either(result, p->regularity[tape->outputs.at[k]]);
    return result;
}

/* From the variables in their slots. Returns the regularity of all the outputs together. */
static bw_regularity sweep_forward(const pass *p)
{
    return p->tape->is_forward ? run_instructions(p, true) : run_instructions(p, false);
}

/* Runs a backward rule on some lanes alone, packed together. */
static void backward_packed(const pass *p, const bw_instruction *instruction, bw_lanes lanes)
{
    span z[MAX_SPANS], x[MAX_SPANS], y[MAX_SPANS];
    span *all_z = slot(p, instruction->out), *all_x = slot(p, instruction->arg[0]);
    span *all_y = slot(p, instruction->arg[1]);
    const bool is_binary = instruction->arity == 2;
    const int n = (bw_lane_count(lanes) + LANES - 1) / LANES;
    z[n - 1] = x[n - 1] = y[n - 1] = s_between(0.5, 0.5); /* lanes left over */
    size_t count = 0;
    BW_EACH_LANE (lane, lanes) {
        set_lane(z, count, get_lane(all_z, lane));
        set_lane(x, count, get_lane(all_x, lane));
        if (is_binary)
            set_lane(y, count, get_lane(all_y, lane));
        count++;
    }
    backward_rule(instruction, z, x, y, n);
    count = 0;
    BW_EACH_LANE (lane, lanes) {
        set_lane(all_x, lane, get_lane(x, count));
        if (is_binary)
            set_lane(all_y, lane, get_lane(y, count));
        count++;
    }
}

INLINE bw_lanes narrowed_lanes(const span *z, const span *forward, int n)
{
    bw_lanes lanes = 0;
    for (int i = 0; i < n; i++)
        lanes |= m_lanes(~s_is_subset(forward[i], z[i]), i);
    return lanes;
}

/* Packing costs about as much as a division, and a sixth of a logarithm. */
INLINE bool pays_to_pack(const bw_instruction *instruction, bw_lanes lanes, int n)
{
    int count = bw_lane_count(lanes);
    return instruction->cost == 2 ? 4 * (count + LANES - 1) < 3 * n * LANES
                                  : instruction->cost == 1 && 2 * count + 2 < n;
}

/* Pushes the narrowed output down to the variables, and returns lanes that it found empty.
 *
 * Where a value is still its forward value, and is defined throughout, a sound rule can remove
 * nothing. Such lanes may be skipped or not, as is quicker, with the same result. */
static bw_lanes sweep_backward(const pass *shared, bw_lanes wanted)
{
    const pass local = *shared, *p = &local;
    const bw_tape *tape = p->tape;
    const bool is_regular = tape->is_regular, is_lazy = tape->is_lazy;
    memset(p->pending, 0, tape->slot_count * sizeof *p->pending);
    p->pending[tape->outputs.at[0]] = wanted;
    bw_lanes refuted = 0;
    const bw_instruction *code = tape->code.at;
    for (size_t k = tape->code.count; k-- > 0;) {
        const bw_instruction *instruction = &code[k];
        const span *z = slot(p, instruction->out);
        bw_lanes lanes = p->pending[instruction->out];
        if (lanes && instruction->cost)
            lanes &= narrowed_lanes(z, z + p->n, p->n) |
                     (is_regular ? 0 : p->regularity[instruction->out].doubtful);
        if (!lanes)
            continue;
        if (instruction->may_be_empty)
            refuted |= lanes & empty_lanes(z, p->n);
        if (instruction->op == BW_CHI) {
            refuted |= backward_chi(shared, instruction, lanes);
            continue;
        }
        p->pending[instruction->arg[0]] |= lanes;
        p->pending[instruction->arg[1]] |= lanes;
        if (is_lazy || pays_to_pack(instruction, lanes, p->n))
            backward_packed(shared, instruction, lanes);
        else
            backward_rule(instruction, z, slot(p, instruction->arg[0]),
                          slot(p, instruction->arg[1]), p->n);
    }
    return refuted;
}

#endif
