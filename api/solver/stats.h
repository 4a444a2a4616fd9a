/* The workers' statistics: of this process, of other ranks, or as a run file stores them. */
#ifndef BW_API_STATS_H
#define BW_API_STATS_H

#include "api/solver/run.h"

/* As the functions of boxwood.h with a solver. */
size_t bw_run_worker_count(const bw_run *run);
double bw_run_statistic(const bw_run *run, size_t worker, size_t index);
double bw_run_serial_share(const bw_run *run);

/* At a pause or after the search: appends the record that goes before a commit. */
bool bw_log_stats(const bw_run *run, bw_error *error);

#endif
