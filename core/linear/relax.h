/* The linear relaxation: replaces each term by a line and an error over the box, as affine
 * arithmetic does, and bounds each variable over the linear program that results. */
#ifndef BW_RELAX_H
#define BW_RELAX_H

#include "core/contract/propagate.h"
#include "core/linear/simplex.h"

/* Over the box, a term is slopes[0] * operands[0] + slopes[1] * operands[1] + an error. A variable
 * is its own error. */
typedef struct {
    double slopes[2];
    double middle, radius; /* of the error */
} bw_line;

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
    bw_box **probes;        /* the curves' operands: at each end, in the middle, and whole */
} bw_relaxer;

bool bw_relaxer_init(bw_relaxer *relaxer, const bw_problem *problem);
void bw_relaxer_free(bw_relaxer *relaxer);

/* Returns false if the box holds no solution. */
bool bw_relax(bw_relaxer *relaxer, bw_propagator *propagator, bw_box *box);

/* The same, but raises only the lower bound of a lifted model's objective. Where the program says
 * anything, it stores its best point, and how much each comparison weighs in the bound. */
bool bw_relax_objective(bw_relaxer *relaxer, bw_propagator *propagator, bw_box *box, double *point,
                        double *weights);

#endif
