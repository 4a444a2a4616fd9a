/* The disk limit: a run stops while there is still room to write its pending boxes. And the notice
 * that a paving will never fit, or never end. */
#ifndef BW_DISK_H
#define BW_DISK_H

#include "api/solver/run.h"

/* Starts as zeros. */
typedef struct {
    _Atomic int64_t rows_until_check;
    double held_before; /* pending boxes in memory, at the last check */
} bw_disk_watch;

/* The bytes that may still be written; infinite with no files. */
double bw_disk_room(const bw_run *run);

/* Safe in any thread: calls for a check when so many rows have been written that one is due. */
void bw_disk_count_rows(bw_disk_watch *watch, bw_run *run, size_t count);
/* At a pause: stops the search if it must. Returns when to check again. */
double bw_disk_check(bw_disk_watch *watch, bw_run *run);

typedef enum { BW_NOT_HOPELESS, BW_HOPELESS, BW_TOO_EARLY_TO_TELL } bw_outlook;

/* At a pause, of which it takes a small share of the run's time so far. Writes advice if the run
 * is a hopeless paving. */
bw_outlook bw_judge_paving(const bw_run *run, int processes, char *advice, size_t size);

#endif
