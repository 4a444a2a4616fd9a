/* Making one result of the ranks' own. These are members of a bw_group (api/solver/group.h). */
#ifndef BW_RESULTS_H
#define BW_RESULTS_H

#include "api/cluster/rank.h"

bool bw_ranks_agree(const bw_run *run, bool ok, bw_error *error);
uint64_t bw_ranks_sum(const bw_run *run, uint64_t count);
double bw_ranks_largest(const bw_run *run, double value);
bool bw_ranks_collect(bw_run *run, bool is_final, bw_error *error);
void bw_ranks_add_up(const bw_run *run, bw_summary *summary);
void bw_ranks_share_first_boxes(bw_run *run);

#endif
