/* Whether some comparisons have independent gradients throughout a box, by Gaussian elimination in
 * intervals. It serves a guess (api/solver/causes.h), and proves nothing. Needs upward rounding. */
#ifndef BW_GRADIENTS_H
#define BW_GRADIENTS_H

#include "core/contract/propagator.h"

enum { BW_MOST_RANKED = 128 }; /* rows, and columns */

typedef struct {
    bw_propagator *propagator;
    size_t rows, columns;
    uint32_t comparisons[BW_MOST_RANKED], variables[BW_MOST_RANKED];
    /* After each row's slopes comes its value less its bound. */
    bw_interval matrix[BW_MOST_RANKED][BW_MOST_RANKED + 1];
    double noise; /* the widest value of a row on the last box, in units of its steepest slope */
    size_t work;  /* in operations on intervals */
} bw_gradients;

/* Adds a comparison that has derivatives, with the real variables that it reads. Returns false if
 * there is no room. */
bool bw_add_gradient(bw_gradients *gradients, uint32_t comparison);

/* Whether the rank is surely as high as the shape allows. If so, and unless it is NULL, `step` gets
 * Newton's step for each column; its width shows how far rounding errors blur a root. */
bool bw_has_full_rank(bw_gradients *gradients, bw_box *box, bw_interval *step);

#endif
