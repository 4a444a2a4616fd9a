/* For a paving that has proved no box: one solution, found by local search and then proved. */
#ifndef BW_EXAMPLE_H
#define BW_EXAMPLE_H

#include "api/solver/run.h"

/* Sets `row` to a certified box that the caller frees, or to NULL if none was proved. Returns false
 * if memory runs out. */
bool bw_find_example(const bw_run *run, double **row);

#endif
