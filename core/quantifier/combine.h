/* Narrows a slice by one linear combination of its equations.
 *
 * Near the edge of a projection, each equation alone can be met, and only a combination of them
 * shows that they cannot be met together. Over the slice, the linear parts of their affine forms
 * sweep a thin set, and the weights are its normal, by least squares. Needs upward rounding. */
#ifndef BW_COMBINE_H
#define BW_COMBINE_H

#include "core/quantifier/affine.h"

/* One thread's means, for one body. */
typedef struct {
    bw_affine_forms forms; /* with a column for each variable; their blame is of the last slice */
    double *centre, *radii, *gram, *weights;
    /* Of the last combination: its slope by each variable, and what those leave out. */
    bw_interval *slopes, rest;
} bw_combiner;

/* On failure it must still be freed. */
bool bw_combiner_init(bw_combiner *combiner, const bw_expansion_plan *plan, bw_propagator *body);
void bw_combiner_free(bw_combiner *combiner);

typedef enum { BW_COMBINED, BW_COMBINATION_REFUTES, BW_NOT_COMBINED } bw_combining;

bw_combining bw_combine_equations(bw_combiner *combiner, bw_box *slice);

#endif
