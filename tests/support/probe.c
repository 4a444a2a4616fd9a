#include "tests/support/probe.h"

#include <stdlib.h>

#include "core/base/rounding.h"

const bw_kernel *kernel_at(int index)
{
    for (bw_isa isa = BW_ISA_AVX512; isa <= BW_ISA_PORTABLE; isa++)
        if (bw_kernel_for(isa) && index-- == 0)
            return bw_kernel_for(isa);
    return index == 0 && bw_kernel_for(BW_ISA_AVX2) ? &bw_kernel_emulated : NULL;
}

void probe_begin(probe *p)
{
    bw_shape shape = bw_shape_of(3, 0);
    p->boxes = bw_batch_create(&shape);
    if (!bw_graph_init(&p->graph) || !p->boxes)
        abort();
}

void probe_compile(probe *p, bw_node_id root)
{
    bw_walk walk = {0};
    if (!bw_tape_compile(&p->tape, &p->graph, &walk, &root, 1) ||
        !bw_scratch_init(&p->scratch, p->tape.slot_count))
        abort();
    bw_walk_free(&walk);
}

bw_node_id probe_apply(probe *p, bw_op op, int exponent, const bw_node_id operands[3])
{
    if (op == BW_ODD_POWER)
        return bw_graph_power(&p->graph, operands[0], exponent);
    if (op == BW_CHI)
        return bw_graph_chi(&p->graph, operands[0], operands[1], operands[2]);
    return bw_ops[op].arity == 1 ? bw_graph_unary(&p->graph, op, operands[0])
                                 : bw_graph_binary(&p->graph, op, operands[0], operands[1]);
}

void probe_operator(probe *p, bw_op op, int exponent)
{
    probe_begin(p);
    bw_node_id operands[3];
    for (uint32_t i = 0; i < 3; i++)
        operands[i] = bw_graph_variable(&p->graph, i);
    probe_compile(p, probe_apply(p, op, exponent, operands));
}

void probe_free(probe *p)
{
    bw_graph_free(&p->graph);
    bw_tape_free(&p->tape);
    bw_scratch_free(&p->scratch);
    free(p->boxes);
}

bw_regularity probe_forward(probe *p, const bw_kernel *kernel, bw_lanes lanes, bw_interval *values)
{
    bw_rounding saved = bw_round_upward();
    bw_regularity regularity = kernel->evaluate(&p->scratch, &p->tape, p->boxes, lanes, values);
    bw_round_restore(saved);
    return regularity;
}

bw_lanes probe_backward(probe *p, const bw_kernel *kernel, bw_lanes lanes, bw_interval range)
{
    const bw_target target = {range, {-INFINITY, -INFINITY}, false};
    const bw_revision revision = {&p->tape, &target, p->boxes, .to = p->boxes};
    bw_rounding saved = bw_round_upward();
    bw_lanes refuted = kernel->revise(&p->scratch, &revision, lanes).refuted;
    bw_round_restore(saved);
    return refuted;
}
