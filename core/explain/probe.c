#include "core/explain/probe.h"

#include <stdlib.h>

enum { X, Y, Z, RESULT, FORWARD_COPY, DIFFERENCE, SLOTS };

bool bw_prober_init(bw_prober *p, const bw_kernel *kernel)
{
    const bw_shape shape = bw_shape_of(3, 0);
    *p = (bw_prober){kernel, .trials = bw_batch_create(&shape)};
    return bw_scratch_init(&p->scratch, SLOTS) && p->trials;
}

void bw_prober_free(bw_prober *p)
{
    bw_scratch_free(&p->scratch);
    free(p->trials);
}

/* Bit 2i + e keeps end e of operand i. Lists the sets of one or two finite ends, and then all. */
static int list_trials(unsigned finite, unsigned *kept)
{
    int count = 0;
    kept[count++] = 0;
    BW_EACH_LANE (a, finite)
        kept[count++] = 1U << a;
    BW_EACH_LANE (a, finite)
        BW_EACH_LANE (b, finite & ((1U << a) - 1))
            kept[count++] = 1U << a | 1U << b;
    if (kept[count - 1] != finite)
        kept[count++] = finite;
    return count;
}

static bw_grounds grounds_of(const bw_explained known[3], unsigned kept)
{
    bw_grounds why = 0;
    BW_EACH_LANE (bit, kept)
        why |= known[bit / 2].at[bit % 2].why;
    return why;
}

/* Revises op(x, y) - z = 0. */
static bw_lanes run_trials(bw_prober *p, const bw_instruction *instruction, int count)
{
    bw_instruction code[2] = {*instruction,
                              {BW_SUB, 2, .out = DIFFERENCE, .arg = {RESULT, Z, RESULT}}};
    code[0].out = RESULT;
    code[0].arg[0] = code[0].arg[2] = X;
    code[0].arg[1] = instruction->arity == 2 ? Y : X;
    code[0].may_be_empty = true;
    uint32_t variables[3] = {X, Y, Z}, output = DIFFERENCE;
    const bw_tape tape = {{code, 2, 2}, {variables, 3, 3}, {&output, 1, 1}, .slot_count = SLOTS};
    const bw_target target = {bw_point(0), {-INFINITY, -INFINITY}, false};
    const bw_revision revision = {&tape, &target, p->trials, .to = p->trials};
    return p->kernel->revise(&p->scratch, &revision, bw_first_lanes(count)).refuted;
}

bool bw_probe(bw_prober *p, const bw_instruction *instruction, const bw_explained known[3],
              bw_explained implied[3], bw_grounds *clash)
{
    unsigned finite = 0, kept[BW_BATCH];
    for (unsigned bit = 0; bit < 6; bit++)
        if (known[bit / 2].at[bit % 2].value < INFINITY &&
            (bit / 2 != Y || instruction->arity == 2))
            finite |= 1U << bit;
    const int count = list_trials(finite, kept);
    for (int t = 0; t < count; t++)
        for (int i = 0; i < 3; i++)
            p->trials[t]->x[i] =
                (bw_interval){kept[t] >> 2 * i & 1 ? known[i].at[0].value : INFINITY,
                              kept[t] >> 2 * i & 2 ? known[i].at[1].value : INFINITY};
    const bw_lanes refuted = run_trials(p, instruction, count);
    if (refuted) {
        *clash = grounds_of(known, kept[__builtin_ctzll(refuted)]);
        return false;
    }
    for (int bit = 0; bit < 6; bit++) {
        int best = 0;
        for (int t = 1; t < count; t++)
            if (((double *)p->trials[t]->x)[bit] < ((double *)p->trials[best]->x)[bit])
                best = t;
        implied[bit / 2].at[bit % 2] =
            bw_end_because(((double *)p->trials[best]->x)[bit], grounds_of(known, kept[best]));
    }
    return true;
}
