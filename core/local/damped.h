/* The step of Levenberg and Marquardt, with inequalities and bounds. It minimises
 *
 *     damping * |step - wanted|^2 + the sum over rows and bounds of (weight * miss)^2,
 *
 * where a miss is how far a linear row or a variable ends outside its range. Rows that clash or
 * depend on each other need no care: the sum has one minimum whatever they are. It proves nothing.
 *
 * The sum is piecewise quadratic. Each round solves one sparse system for the rows and bounds that
 * are missed so far, and moves along that solution for as long as the whole sum falls. */
#ifndef BW_DAMPED_H
#define BW_DAMPED_H

#include "core/linalg/factor.h"
#include "core/local/step.h"
#include "core/problem/problem.h"

/* One thread's room for such steps. Start from zeros: the first step fills it in. */
typedef struct {
    bw_factors *factors;
    bw_sparse system;
    double *side;                 /* by variable, then by comparison */
    double *wanted;               /* by variable */
    double *values, *rates;       /* by row: at the step so far, and along the solution */
    const bw_linear_row **row_of; /* by comparison: its row, if that is in the system */
} bw_damper;

void bw_damper_free(bw_damper *damper);

typedef struct {
    const bw_problem *problem;
    const bw_linear_row *rows;
    size_t count;
    const double *stiffness; /* by variable: the square of the weight of its bounds */
} bw_least_squares;

/* The sum of squared misses at a step of 0, for the stepper's bounds. */
double bw_squared_misses(const bw_least_squares *task, const bw_stepper *stepper);

/* Takes the wanted step and the bounds from the stepper, and leaves the answer there. Returns the
 * sum of squared misses that the rows predict for it; infinity if it found no step. */
double bw_damped_step(bw_damper *damper, const bw_least_squares *task, bw_stepper *stepper,
                      double damping, int most_rounds);

#endif
