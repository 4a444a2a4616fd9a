/* The search trees that a paving's opening leaves to the pool. */
#ifndef TREE_H
#define TREE_H

#include "bench/scaling/job.h"

/* Boxes are numbered from the roots on. The children of each are numbered in a row. */
typedef struct {
    size_t roots;
    bw_indices first_child;
    BW_ARRAY(uint8_t) children;
} forest;

/* Searches the pending boxes of a lone worker, whose opening has ended. */
forest record_forest(bw_solver *solver);
void forest_free(forest *trees);

#endif
