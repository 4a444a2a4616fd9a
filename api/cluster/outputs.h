/* Each rank writes its own share of a run file and of a file of boxes. */
#ifndef BW_OUTPUTS_H
#define BW_OUTPUTS_H

#include "api/cluster/rank.h"

/* As `flush` in api/solver/group.h. */
bool bw_ranks_flush(bw_run *run, bool ok, bw_error *error);

#endif
