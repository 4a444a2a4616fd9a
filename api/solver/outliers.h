/* Finds the terms of each count that fail in every reported box (bw_outliers).
 *
 * All terms start as suspects, and a box clears those that it does not refute. A box that a count
 * allows refutes few of its terms, so after the first one there is little to test. */
#ifndef BW_OUTLIERS_H
#define BW_OUTLIERS_H

#include "core/problem/problem.h"

typedef struct bw_outlier_finder bw_outlier_finder;

bool bw_has_counts(const bw_model *model);

/* `names` is the model whose constraints name the counts. NULL if memory runs out. */
bw_outlier_finder *bw_outlier_finder_create(const bw_problem *problem, const bw_model *names);
void bw_outlier_finder_free(bw_outlier_finder *finder);

/* Safe in several threads at once. */
void bw_test_suspects(bw_outlier_finder *finder, const double *rows, size_t count);

/* After the last box. NULL past the last count, or if there was no box. */
const bw_outliers *bw_outliers_found(bw_outlier_finder *finder, size_t index);

#endif
