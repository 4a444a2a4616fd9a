/* One operator, compiled to a tape, so that a test can run it through a kernel. */
#ifndef TEST_PROBE_H
#define TEST_PROBE_H

#include "core/kernel/kernel.h"

typedef struct {
    bw_graph graph;
    bw_tape tape;
    bw_scratch scratch;
    bw_box **boxes; /* of three variables, which are the operands */
} probe;

/* Every kernel that can run here, the emulated one too. NULL past the last. */
const bw_kernel *kernel_at(int index);

/* probe_begin, then build a root in the graph, then probe_compile. Or probe_operator for both,
 * where BW_ODD_POWER stands for any integer power. */
void probe_begin(probe *p);
void probe_compile(probe *p, bw_node_id root);
bw_node_id probe_apply(probe *p, bw_op op, int exponent, const bw_node_id operands[3]);
void probe_operator(probe *p, bw_op op, int exponent);
void probe_free(probe *p);

bw_regularity probe_forward(probe *p, const bw_kernel *kernel, bw_lanes lanes, bw_interval *values);
/* Narrows the boxes to where the value is in `range`; returns the lanes refuted. */
bw_lanes probe_backward(probe *p, const bw_kernel *kernel, bw_lanes lanes, bw_interval range);

#endif
