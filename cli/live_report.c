#include "cli/live_report.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/watchdog.h"

/* Drawing reads the whole run file. After a slow one, snapshots are passed over, so that it takes
 * at most a fifth of one core. */
static void *draw(void *context)
{
    live_report *report = context;
    const double began = monotonic_seconds();
    bw_error error;
    if (!bw_plot(report->run, report->path, NULL, &error) && !report->has_warned) {
        fprintf(stderr, "boxwood: the report is not up to date: %s\n", error.message);
        report->has_warned = true;
    }
    report->rest_until = began + 5 * (monotonic_seconds() - began);
    report->is_drawing = false;
    return NULL;
}

static void join(live_report *report)
{
    if (report->has_thread)
        pthread_join(report->thread, NULL);
    report->has_thread = false;
}

static void at_snapshot(void *context)
{
    live_report *report = context;
    if (report->is_drawing || monotonic_seconds() < report->rest_until)
        return;
    join(report);
    report->is_drawing = true;
    report->has_thread = !pthread_create(&report->thread, NULL, draw, report);
    if (!report->has_thread)
        draw(report);
}

/* A bad path should show now, and not after the run. */
static bool can_write_beside(const char *path, bw_error *error)
{
    const char *slash = strrchr(path, '/');
    char *folder = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    const bool ok = (folder && !access(folder, W_OK | X_OK)) || refuse_file(error, "write", path);
    free(folder);
    return ok;
}

bool begin_live_report(live_report *report, const arguments *given, bw_solver *solver,
                       bw_error *error)
{
    if (!given->report)
        return true;
    if (!can_write_beside(given->report, error))
        return false;
    if (!run_file_of(given)) {
        char *own;
        if (asprintf(&own, "%s.%ld.run", given->report, (long)getpid()) < 0)
            return refuse(error, "out of memory");
        if (!bw_solver_keep_run(solver, own, false, error)) {
            free(own);
            return false;
        }
        report->own_run = own;
    }
    report->run = report->own_run ? report->own_run : run_file_of(given);
    report->path = given->report;
    bw_solver_on_snapshot(solver, at_snapshot, report);
    return true;
}

bool end_live_report(live_report *report, bool has_ended, bw_error *error)
{
    join(report);
    const bool ok = !report->path || !has_ended || bw_plot(report->run, report->path, NULL, error);
    if (report->own_run)
        unlink(report->own_run);
    free(report->own_run);
    return ok;
}
