/* The witnesses of a proved box, as a run file keeps them for `verify`.
 *
 * An entry is a key, made from the box's row, and then a value for each bound variable of each
 * "there exists" of the problem, or not a number. Witnesses only tell a proof where to start. */
#ifndef BW_PROBLEM_WITNESSES_H
#define BW_PROBLEM_WITNESSES_H

#include "core/problem/problem.h"

/* In doubles; 0 if the problem has no witnesses. */
size_t bw_witness_entry_length(const bw_problem *problem);
double bw_witness_key(const double *row, size_t variables);
/* Returns false if the box has none. */
bool bw_write_witness_entry(const bw_problem *problem, const bw_box *box, const double *row,
                            double *entry);

#endif
