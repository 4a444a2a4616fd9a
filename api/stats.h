/* The workers' statistics: of this process, of other ranks, or as a run file stores them. */
#ifndef BW_API_STATS_H
#define BW_API_STATS_H

#include "api/solver.h"

/* At a pause or after the search: appends the record that goes before a commit. */
bool bw_solver_log_stats(const bw_solver *solver, bw_error *error);

#endif
