/* Makes a tape quicker to evaluate, given that no backward pass will read its inner values: fewer
 * of them go through memory, and the rest share slots, which keeps a batch in the cache. */
#include <stdlib.h>

#include "core/kernel/tape.h"

typedef struct {
    uint32_t readers; /* that are still to come; an output has one more */
    uint32_t writer;  /* its place in the code, plus one; 0 for a variable */
    uint32_t moved_to;
} slot_facts;

/* The product that only operand k of this sum reads; or NULL. */
static bw_instruction *private_product(const bw_tape *tape, const slot_facts *facts,
                                       const bw_instruction *sum, int k)
{
    const slot_facts *operand = &facts[sum->arg[k]];
    bw_instruction *writer = operand->writer ? &tape->code.at[operand->writer - 1] : NULL;
    return writer && operand->readers == 1 && writer->op == BW_SCALE && !writer->accumulates
               ? writer
               : NULL;
}

/* x + k*y and x - k*y become one instruction, and BW_VARIABLE marks the one that is left over. */
static void fuse_sums(bw_tape *tape, const slot_facts *facts)
{
    for (bw_instruction *sum = tape->code.at; sum < BW_PAST(tape->code); sum++)
        for (int k = 1; k >= 0 && (sum->op == BW_ADD || (sum->op == BW_SUB && k)); k--) {
            bw_instruction *product = private_product(tape, facts, sum, k);
            if (!product)
                continue;
            *sum = (bw_instruction){BW_SCALE,
                                    2,
                                    .accumulates = true,
                                    .out = sum->out,
                                    .arg = {product->arg[0], sum->arg[1 - k], product->arg[0]},
                                    .constant = sum->op == BW_SUB ? bw_negate(product->constant)
                                                                  : product->constant};
            product->op = BW_VARIABLE;
        }
}

/* A result never takes the slot of its own operands, which are read again for their domains.
 * `unused` has room for all slots. */
static void share_slots(bw_tape *tape, slot_facts *facts, uint32_t *unused)
{
    size_t kept = 0, unused_count = 0;
    tape->slot_count = (uint32_t)tape->variables.count;
    for (uint32_t v = 0; v < tape->slot_count; v++)
        facts[v].moved_to = v;
    for (const bw_instruction *old = tape->code.at; old < BW_PAST(tape->code); old++) {
        if (old->op == BW_VARIABLE)
            continue;
        bw_instruction anew = *old;
        anew.cost = 0;
        anew.out = facts[old->out].moved_to =
            unused_count ? unused[--unused_count] : tape->slot_count++;
        for (int k = 0; k < 3; k++) {
            slot_facts *operand = &facts[old->arg[k]];
            anew.arg[k] = operand->moved_to;
            if (k < old->arity && operand->writer && !--operand->readers)
                unused[unused_count++] = operand->moved_to;
        }
        tape->code.at[kept++] = anew;
    }
    tape->code.count = kept;
    for (uint32_t *output = tape->outputs.at; output < BW_PAST(tape->outputs); output++)
        *output = facts[*output].moved_to;
}

bool bw_tape_compile_forward(bw_tape *tape, const bw_graph *graph, bw_walk *walk,
                             const bw_node_id *expressions, size_t count)
{
    if (!bw_tape_compile(tape, graph, walk, expressions, count))
        return false;
    slot_facts *facts = bw_allocate(tape->slot_count, sizeof *facts);
    uint32_t *unused = bw_allocate(tape->slot_count, sizeof *unused);
    tape->is_forward = facts && unused;
    if (tape->is_forward) {
        for (uint32_t i = 0; i < tape->code.count; i++) {
            facts[tape->code.at[i].out].writer = i + 1;
            for (int k = 0; k < tape->code.at[i].arity; k++)
                facts[tape->code.at[i].arg[k]].readers++;
        }
        for (size_t k = 0; k < count; k++)
            facts[tape->outputs.at[k]].readers++;
        fuse_sums(tape, facts);
        share_slots(tape, facts, unused);
    }
    free(facts);
    free(unused);
    return tape->is_forward;
}
