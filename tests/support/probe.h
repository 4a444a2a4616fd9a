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

/* The address of an emulated table is NULL where it is not linked in. */
#define DECLARE_EMULATED(table) extern const table table##_emulated __attribute__((weak))
DECLARE_EMULATED(bw_kernel);

/* The table that is compiled in the same way as the kernel. */
#define TABLE_BESIDE(kernel, table) \
    ((kernel) == &bw_kernel_emulated ? &table##_emulated : table##_for((kernel)->isa))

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
