/* Local search in floating point: Gauss-Newton steps that project a point onto the constraints, and
 * gradient steps along them, down the objective. It only proposes points; core/local/witness.h
 * proves them.
 *
 * A search first fixes the discrete variables and one alternative of each choice. What is left is a
 * smooth system, of which each comparison is linearised to one row. Quantifiers have no rows:
 * they are left to the proof, or replaced by instances (strategies/goal/exchange.h). */
#ifndef BW_LOCAL_H
#define BW_LOCAL_H

#include "core/base/interrupt.h"
#include "core/contract/propagate.h"
#include "core/local/damped.h"

/* Shares of the size of a row's terms: how far inside an inequality the search aims, so that a
 * proof has room; the residual at which it stops; the one that it still accepts; and the one that
 * is enough for a point that is not yet to be proved. */
#define BW_MARGIN 1e-11
#define BW_CONVERGED 1e-13
#define BW_ACCEPTABLE 1e-9
#define BW_ROUGHLY 1e-6
/* The proof of a large system gives a wider box, which must still fit inside the inequalities. So
 * damped searches take this as their `depth`. */
#define BW_DEPTH 1e-8

/* The most rows that a search can have, however its choices go. */
size_t bw_most_rows(const bw_problem *problem);

/* Whether a dense Gauss-Newton step would cost far more than a sparse damped one. */
static inline bool bw_prefers_damping(const bw_problem *problem)
{
    enum { MOST_DENSE_VARIABLES = 100 };
    return problem->stated > MOST_DENSE_VARIABLES && bw_most_rows(problem) > BW_MOST_CLIPPED_ROWS;
}

/* The working memory that the searches of one thread share. */
typedef struct {
    bw_stepper stepper;
    bw_damper damper;
    bw_sparse equations;
    BW_ARRAY(int) basis;
    bw_interrupt interrupt;
    bool is_damped;        /* the problem has too many rows for plain Gauss-Newton steps */
    uint64_t damped_steps; /* so far: a measure of effort that does not depend on the clock */
} bw_workspace;

/* On failure the workspace must still be freed. */
bool bw_workspace_init(bw_workspace *workspace, const bw_problem *problem);
void bw_workspace_free(bw_workspace *workspace);

typedef struct {
    const bw_problem *problem;
    /* The point. Its discrete variables and its alternatives stay as they were set. */
    bw_box *at;
    double *x;
    double *scales;       /* the unit of each variable's steps; 0 if it may not move */
    uint64_t choice_seed; /* unless 0, it picks alternatives at random, from this state */
    double stride_limit;  /* unless 0, a longer step is shortened to this many units */
    double reach;         /* the most that one step may move a variable, in its units */
    bw_interval *room;    /* by variable: where it may go */
    /* How far inside its bounds and inequalities it aims, as a share of their size. With 0 it may
     * end on a bound, and keeps only BW_MARGIN from an inequality. */
    double depth;
    bool is_centred; /* it aims at the middle of a thin range, as if that were an equation */

    /* The constraints that count, linearised at the point in those units. */
    bw_indices comparisons;
    bw_linear_row *rows;
    bw_coefficient *coefficients;
    double violation;         /* the worst, relative to the size of the row's terms */
    bool has_clash;           /* the last step could not meet all its rows */
    bool has_margin;          /* every inequality holds with a little to spare */
    double misses;            /* after damped steps: their weighted sum of squares */
    double objective, *slope; /* of an epigraph form or an aim; else the caller's to set */
    /* Unless the sign is 0, the objective is this variable times the sign. For an appended
     * variable, it is the expression that the variable names. */
    struct {
        size_t variable;
        double sign;
    } aim;

    bw_workspace *workspace;
    double *stiffness; /* as in bw_least_squares */
    double *last, *best, *best_slope;
} bw_local;

/* On failure the search must still be freed. */
bool bw_local_init(bw_local *local, const bw_problem *problem, bw_workspace *workspace);
void bw_local_free(bw_local *local);

/* The copy is not linearised. */
void bw_local_copy(bw_local *copy, const bw_local *local);

/* The middle, or for a wide range a value of modest size, which is where models tend to live. */
double bw_typical_point(bw_interval x);

/* Starts near a point of the box. Fixes the discrete variables one by one, propagating each, and
 * takes from each open choice the alternative that is nearest to holding. Returns false if that
 * runs into a contradiction. The real variables may then leave the box. */
bool bw_local_start(bw_local *local, bw_propagator *propagator, const bw_box *box,
                    const double *point);

/* Makes the box's sides the units of a search that has been started. Damped steps need such units,
 * which say how far each variable may have to go. */
void bw_local_scale_to(bw_local *local, const bw_box *box);

/* Several searches at once, one a lane. Returns those at whose points all is defined. */
bw_lanes bw_locals_linearise(bw_local *const *locals, bw_propagator *propagator, bw_lanes lanes);

static inline bool bw_local_linearise(bw_local *local, bw_propagator *propagator)
{
    return bw_locals_linearise(&local, propagator, 1);
}

/* At a linearised point: gives each row's place in the workspace's `basis` a variable that its
 * equation can be solved for, or BW_DEPENDENT_ROW if it is an inequality or depends on other
 * equations. `is_given` is by variable, or NULL. Returns false if memory runs out. */
bool bw_local_basis(const bw_local *local, const bool *is_given, double negligible);

/* Gives the stepper the room that is left around the point, and `stride` times the way down
 * `slope` as the wanted step. */
void bw_local_frame_step(bw_local *local, double stride);

/* From a linearised point, takes the step nearest to `stride` times the way down `slope`. Returns
 * its largest move, relative to the variable's size. */
double bw_local_step(bw_local *local, double stride);

/* Returns the lanes that reach a violation within the tolerance. Those are left linearised. */
bw_lanes bw_locals_converge(bw_local *const *locals, bw_propagator *propagator, bw_lanes lanes,
                            int most_steps, double tolerance);

/* Projects the point onto the constraints. Returns whether it then seems to be a solution. */
bool bw_local_project(bw_local *local, bw_propagator *propagator);

/* For constraints that may have no solution: goes to where few of them are missed. */
void bw_local_approach(bw_local *local, bw_propagator *propagator);

/* From a point that seems to be a solution, moves to one with a lower objective. Gives up when its
 * gains are below `tolerance`, or too small to get below `rival`. */
void bw_local_descend(bw_local *local, bw_propagator *propagator, double rival, double tolerance);

#endif
