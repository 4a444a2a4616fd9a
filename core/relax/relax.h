/* The linear relaxation: replaces each nonlinear term (core/relax/lifting.h) by a line and an error
 * over the box, as affine arithmetic does, and bounds each variable over the linear program that
 * results. Each column of the program is a variable or an error, scaled to [-1, 1]. */
#ifndef BW_RELAX_H
#define BW_RELAX_H

#include "core/contract/propagate.h"
#include "core/linalg/simplex.h"

/* Over the box, a term is slopes[0] * operands[0] + slopes[1] * operands[1] + an error. A variable
 * is its own error. */
typedef struct {
    double slopes[2];
    double middle, radius; /* of the error */
} bw_line;

/* A row of the program is a comparison, times a scale. */
typedef struct {
    size_t comparison;
    double scale;
} bw_row_origin;

typedef struct {
    bw_simplex lp;
    bw_line *lines;       /* by term */
    bw_interval *weights; /* by term; zero between rows */
    bw_interval *ranges, *curves;
    bw_row_origin *origins; /* by row of the program */
    size_t last_comparison; /* that went into it */
    bw_box **probes;        /* the curves' operands: at each end, in the middle, and whole */
} bw_relaxation;

bool bw_relaxation_init(bw_relaxation *relaxation, const bw_problem *problem);
void bw_relaxation_free(bw_relaxation *relaxation);

/* Returns false if the box holds no solution. */
bool bw_contract_by_lp(bw_relaxation *relaxation, bw_propagator *propagator, bw_box *box);

/* The same, but narrows only one end of one variable. Where the program says
 * anything, it stores its best point, and how much each comparison weighs in the bound. */
bool bw_bound_by_lp(bw_relaxation *relaxation, bw_propagator *propagator, bw_box *box,
                    size_t variable, bool is_upper, double *point, double *weights);

/* The rest are the steps of bw_contract_by_lp, for a caller that explains each bound. This one
 * writes the program, and returns false if `last_comparison` alone refutes the box. */
bool bw_build_relaxation(bw_relaxation *relaxation, bw_propagator *propagator, bw_box *box);

/* The variable to bound at each step, and whether to go on after so many `misses` in a row:
 * variables that gained nothing. The stride is a prime above their number, so that those are a fair
 * sample. */
static inline size_t bw_relaxed_variable(size_t variables, size_t step)
{
    return step * 331 % variables;
}
static inline bool bw_relaxation_goes_on(const bw_relaxation *r, size_t variables, size_t step,
                                         size_t misses)
{
    enum { PATIENCE = 900 };
    return step < variables && r->lp.rows && misses < 2 + PATIENCE / variables;
}

/* A variable that is a point, or is unbounded, cannot be scaled to a column. */
static inline bool bw_has_column(const bw_relaxation *r, size_t v)
{
    return r->lines[v].radius > 0 && r->lines[v].radius < INFINITY;
}

/* The range of its column, in the variable's own units. */
static inline bw_interval bw_relaxed_range(const bw_relaxation *r, size_t v)
{
    return bw_add(bw_point(r->lines[v].middle), bw_scale(r->lines[v].radius, r->lp.ranges[v]));
}

#endif
