/* Refutes a large sparse model at once, by a weighted sum of its comparisons that cannot hold in
 * the declared domains: a certificate as in Farkas's lemma.
 *
 * Propagation around a cycle of inequalities gains only a little in each round, and the relaxation
 * of core/relax/relax.h is dense. Here each comparison under no choice is a linear form over
 * terms. A term is a variable, or a nonlinear piece of which only its range is used; equal pieces
 * are one term, and so may cancel. The weights are guessed in floating point, and the sum is
 * checked in interval arithmetic. */
#ifndef BW_FARKAS_H
#define BW_FARKAS_H

#include "core/base/interrupt.h"
#include "core/problem/problem.h"

/* Returns whether it proved that the problem has no solution; false too if memory runs out. Only
 * then does it fill in which parts, and which ends of the variables' domains, the proof uses.
 * Call under rounding to nearest. */
bool bw_refute_by_sum(const bw_problem *problem, bw_interrupt interrupt, bool *uses_part,
                      bool *uses_end);

#endif
