/* Explains any operator by running the kernel again, with some ends of the operands made infinite.
 * The smallest set of ends that still gives the same bound supplies its grounds. So a monotone
 * function needs one end, and no operator needs a rule of its own. */
#ifndef BW_EXPLAIN_PROBE_H
#define BW_EXPLAIN_PROBE_H

#include "core/explain/arithmetic.h"
#include "core/kernel/kernel.h"

typedef struct {
    const bw_kernel *kernel;
    bw_scratch scratch;
    bw_box **trials;
} bw_prober;

bool bw_prober_init(bw_prober *prober, const bw_kernel *kernel);
void bw_prober_free(bw_prober *prober);

/* What z = op(x, y) implies for each of x, y and z, in that order. A unary operator ignores y.
 * Returns false if it cannot hold, and stores why. */
bool bw_probe(bw_prober *prober, const bw_instruction *instruction, const bw_explained known[3],
              bw_explained implied[3], bw_grounds *clash);

#endif
