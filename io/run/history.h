/* When the records of a run file were written. Times are kept a fixed ratio apart, so that a run
 * of any length has few of them. */
#ifndef BW_HISTORY_H
#define BW_HISTORY_H

#include "core/base/array.h"

/* As stored: by this time, the file had this size. */
typedef struct {
    double seconds;
    uint64_t size;
} bw_time_mark;

/* Those that a writer has yet to commit. They fill up only if a run's first hours pass without a
 * snapshot. */
typedef struct {
    bw_time_mark at[1024];
    size_t count;
} bw_time_marks;

void bw_mark_time(bw_time_marks *marks, bw_time_mark mark);

typedef struct {
    bw_time_mark mark;
    bool is_snapshot;
    uint64_t nodes; /* known at snapshots only */
} bw_moment;

/* All that a reader has found, in order of time. */
typedef BW_ARRAY(bw_moment) bw_history;

/* Returns false if memory runs out. */
bool bw_history_add(bw_history *history, bw_moment moment);

#endif
