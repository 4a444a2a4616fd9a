/* Splits a box at a point that was chosen for it, as branch and bound does at the solution of its
 * relaxation. An open box carries the point in its state's `cut`, as a share of the variable's
 * range. Each child then carries there which side it is, and how far from the point. */
#ifndef BW_CUT_AT_H
#define BW_CUT_AT_H

#include "core/problem/problem.h"
#include "core/problem/store.h"

/* For a box whose split has been chosen. An unbounded range, a set of values, and a box of a model
 * with choices are still split in the usual way. */
void bw_set_cut(const bw_problem *problem, bw_box *box, double point);

/* As bw_split, for a box with a cut. Returns 0 if it is to be split in the usual way after all. */
int bw_split_at_cut(const bw_problem *problem, bw_store *store, bw_box *box, bw_box **children);

typedef struct {
    bool is_known, is_upper;
    double distance; /* from the point to the child's values of an integer; at most 1 */
} bw_branching;

/* What a fresh box says of the split that made it. The box then has no cut. */
bw_branching bw_take_branching(const bw_problem *problem, bw_box *box);

#endif
