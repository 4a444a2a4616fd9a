/* A new run file with one snapshot of another, and none of its earlier frontiers. */
#ifndef BW_COPY_H
#define BW_COPY_H

#include "core/base/interrupt.h"
#include "io/run/snapshot.h"

/* `log` is newly created, and is published if this succeeds. The snapshot's `backlog` then has the
 * offsets in the new file. An interrupt is a failure. */
bool bw_snapshot_copy(bw_snapshot *snapshot, bw_log_writer *log, bw_interrupt interrupt,
                      bw_error *error);

#endif
