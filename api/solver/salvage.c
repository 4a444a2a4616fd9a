/* Copies the last whole snapshot out of a damaged run file. */
#include <unistd.h>

#include "core/base/error.h"
#include "io/run/copy.h"

bool bw_salvage(const char *run, const char *path, bool may_overwrite, bw_error *error)
{
    if (bw_is_same_file(run, path))
        return bw_fail(error, BW_BAD_INPUT, "%s is the run file; the copy needs another name",
                       path);
    bw_snapshot last;
    bw_log_writer log;
    const bool replaces = may_overwrite && !bw_is_stream(path) && !access(path, F_OK);
    const int replaced = replaces ? bw_log_lock(path, error) : -1;
    if (replaces && replaced < 0)
        return false;
    bool ok = bw_snapshot_open(&last, run, BW_TO_SALVAGE, error);
    if (ok) {
        ok = bw_log_create(&log, path, replaces, error) &&
             bw_snapshot_copy(&last, &log, (bw_interrupt){0}, error);
        bw_log_writer_free(&log);
    }
    bw_snapshot_free(&last);
    if (replaces)
        close(replaced);
    return ok;
}
