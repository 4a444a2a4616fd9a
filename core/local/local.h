/* Local search in floating point: Gauss-Newton steps onto the constraints, and projected gradient
 * steps down the objective. It only proposes points; core/local/witness.h proves them. */
#ifndef BW_LOCAL_H
#define BW_LOCAL_H

#include "core/contract/propagate.h"
#include "core/local/step.h"

typedef struct {
    const bw_problem *problem;
    /* The point. Its discrete variables and its alternatives stay as they were set. */
    bw_box *at;
    double *x;
    double *scales;    /* the unit of each variable's steps; 0 if it may not move */
    double reach;      /* of one step, in those units */
    bw_interval *room; /* by variable: where it may go */

    /* The constraints that count, linearised at the point in those units. */
    bw_indices comparisons;
    bw_linear_row *rows;
    bw_coefficient *coefficients;
    double violation;         /* the worst, relative to the size of the row's terms */
    bool has_margin;          /* every inequality holds with a little to spare */
    double objective, *slope; /* of a lifted model */

    bw_stepper stepper;
    double *last, *best, *best_slope;
    uint64_t evaluations;
} bw_local;

/* On failure the search must still be freed. */
bool bw_local_init(bw_local *local, const bw_problem *problem);
void bw_local_free(bw_local *local);

/* The middle, or for a wide range a value of modest size, which is where models tend to live. */
double bw_typical_point(bw_interval x);

/* Starts near a point of the box. Fixes the discrete variables one by one, propagating each, and
 * takes from each open choice the alternative that is nearest to holding. Returns false if that
 * runs into a contradiction. The real variables may then leave the box. */
bool bw_local_start(bw_local *local, bw_propagator *propagator, const bw_box *box,
                    const double *point);

/* Returns false where a constraint or the objective is undefined. */
bool bw_local_linearise(bw_local *local, bw_propagator *propagator);

/* Returns whether it reached a point that seems to be a solution. */
bool bw_local_project(bw_local *local, bw_propagator *propagator);

/* For constraints that may have no solution: goes to where few of them are missed. */
void bw_local_approach(bw_local *local, bw_propagator *propagator);

/* From such a point, moves to a better one. Gives up when its gains are below `tolerance`, or too
 * small to get below `rival`. */
void bw_local_descend(bw_local *local, bw_propagator *propagator, double rival, double tolerance);

#endif
