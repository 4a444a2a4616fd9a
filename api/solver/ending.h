/* The boxes that go out only when a run ends: those that the reducers have held back, and what is
 * pending. No run file has them as finished, since a resumed run takes them up again. */
#ifndef BW_ENDING_H
#define BW_ENDING_H

#include "api/solver/backlog.h"
#include "api/solver/run.h"

bool bw_deliver_last_boxes(bw_run *run, bw_backlog *backlog, bw_error *error);

#endif
