/* A local search for the values of the bound variables that violate "for all" most. It proves
 * nothing. Needs upward rounding. */
#ifndef BW_QUANTIFIER_CLIMB_H
#define BW_QUANTIFIER_CLIMB_H

#include "core/contract/propagator.h"
#include "core/problem/quantified.h"

static inline bool bw_can_climb(const bw_problem *body)
{
    return body->shape.comparisons == 1 && !body->conditions->is_equation && !body->bodies.count;
}

/* Moves `values` uphill, with the free variables at the middle of `free`. Returns by how much the
 * body is violated there, which is negative if it holds. With no steps, it only evaluates. */
double bw_climb_to_violator(bw_propagator *body, const bw_quantified *q, const bw_interval *free,
                            double *values, int most_steps);

#endif
