/* How a search reaches the followers: as the model's text and the options. */
#ifndef BW_JOB_H
#define BW_JOB_H

#include "api/solver/solver.h"

/* Before the run: lets the solver span the ranks of its options' transport. */
void bw_use_ranks(bw_solver *solver);

#endif
