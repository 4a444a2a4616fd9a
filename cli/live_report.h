/* --report: draws the run file again after each snapshot, on a thread of its own, so that the
 * search does not wait. */
#ifndef LIVE_REPORT_H
#define LIVE_REPORT_H

#include <pthread.h>

#include "cli/arguments.h"

/* Starts from zeros. */
typedef struct {
    const char *run, *path;
    char *own_run; /* kept for the report alone, if the user named none */
    pthread_t thread;
    bool has_thread;
    _Atomic bool is_drawing;
    double rest_until; /* these two are the thread's while it draws */
    bool has_warned;
} live_report;

/* Before the solver runs. Without --report, these do nothing. */
bool begin_live_report(live_report *report, const arguments *given, bw_solver *solver,
                       bw_error *error);
/* Call it in any case. If the run `has_ended` well, this writes the last report. */
bool end_live_report(live_report *report, bool has_ended, bw_error *error);

#endif
