/* Writes a run file while the search goes on: the finished boxes as they come, and snapshots. It
 * decides when to take one, and drops the old ones. With no run file, it only flushes the group. */
#ifndef BW_RECORDER_H
#define BW_RECORDER_H

#include "api/solver/backlog.h"
#include "api/solver/increments.h"
#include "api/solver/run.h"

/* Start from zeros but for the run. */
typedef struct {
    bw_run *run;
    bw_backlog backlog;
    bw_increments increments;
    bw_offsets listed;   /* by the last snapshot: the backlog's records, then the increments' */
    bool is_refining;    /* the run's source is searched more finely, into a new file */
    bool holds_lock;     /* of the file that the new one will replace */
    int replaced;        /* that file */
    pid_t owner;         /* of that lock */
    bw_time_marks marks; /* since the last snapshot */
    double next_time;
    uint64_t next_size;
    double rewritten_share; /* of the last snapshot's work: what each must do again */
    uint64_t waste;         /* bytes that the next snapshot will have made useless */
    uint64_t stored_before; /* boxes in the backlog at the last snapshot */
    _Atomic bool wants_snapshot;
    bw_snapshot_callback *callback; /* or NULL */
    void *context;
    bool is_unannounced; /* to that: the last snapshot */
} bw_recorder;

/* Closes the run's log too. */
void bw_recorder_free(bw_recorder *recorder);

/* Each gives the run its log: a new file; a new file that will replace the run's source; or the
 * source itself, from the end of its last snapshot. */
bool bw_record_anew(bw_recorder *recorder, const char *path, bool may_overwrite, bw_error *error);
bool bw_record_over_source(bw_recorder *recorder, bw_error *error);
bool bw_record_after_source(bw_recorder *recorder, bw_error *error);

/* Safe in several threads at once. */
bool bw_record_rows(bw_recorder *recorder, const double *rows, size_t count, bw_error *error);

/* At a pause: takes a snapshot if one is due. Returns when to ask again, or -1 on a failure. */
double bw_record_if_due(bw_recorder *recorder, bw_error *error);
/* After that: calls the callback once the last snapshot counts. Returns when to ask again. */
double bw_announce_snapshot(bw_recorder *recorder);
/* After the search: takes the last snapshot, and waits until it is on the disk. */
bool bw_record_end(bw_recorder *recorder, bw_error *error);

#endif
