/* After a run: the solutions to list, and the clusters of undecided boxes with their causes. */
#ifndef BW_OVERVIEW_H
#define BW_OVERVIEW_H

#include "api/solver/run.h"

typedef struct {
    bw_overview public;
    BW_ARRAY(double) proved;
    bw_cluster_table table; /* holds the hulls */
    BW_ARRAY(bw_box_cluster) clusters;
    bool is_made;
} bw_kept_overview;

/* As bw_solver_overview. The result is kept, and starts as zeros. */
const bw_overview *bw_overview_of_run(bw_kept_overview *kept, bw_run *run,
                                      const bw_summary *summary, bool may_guess, bw_error *error);
void bw_overview_free(bw_kept_overview *kept);

#endif
