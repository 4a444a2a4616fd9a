/* Making a snapshot count, in an order that a power failure cannot upset: all that it rests on
 * reaches the disk before its commit record does.
 *
 * That wait can take seconds, so the workers go on meanwhile, and append more records. The commit
 * must stand before those. So it is written at once, under a type that readers pass over, and a
 * thread changes that type once the data is safe. That is one byte, which no failure can tear. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/error.h"
#include "io/run/log.h"

static int rename_if_free(const char *from, const char *to)
{
    if (!renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE))
        return 0;
    /* Network file systems lack that call. */
    return errno == EEXIST || link(from, to) ? -1 : unlink(from);
}

static bool publish(bw_log_writer *writer, bw_error *error)
{
    bw_outfile *out = &writer->out;
    if (fdatasync(out->descriptor))
        return bw_fail_system(error, "write", out->name, errno);
    if ((writer->may_replace ? rename : rename_if_free)(out->temporary, out->path))
        return errno == EEXIST ? bw_log_refuse_to_replace(out->name, error)
                               : bw_fail_system(error, "write", out->name, errno);
    bw_outfile_renamed(out);
    return true;
}

static void *make_it_count(void *context)
{
    bw_log_writer *w = context;
    const int descriptor = w->out.descriptor;
    int cause = fdatasync(descriptor) ? errno : 0;
    cause = cause ? cause : bw_write_all_at(descriptor, &(char){BW_RECORD_COMMIT}, 1, w->reserved);
    w->commit_cause = cause ? cause : fdatasync(descriptor) ? errno : 0;
    atomic_store(&w->is_committing, false);
    return NULL;
}

bool bw_log_await_commit(bw_log_writer *w, bw_error *error)
{
    if (w->has_thread && w->owner == getpid())
        pthread_join(w->thread, NULL);
    w->has_thread = false;
    return !w->commit_cause || bw_fail_system(error, "write", w->out.name, w->commit_cause);
}

bool bw_log_commit(bw_log_writer *w, const void *payload, size_t size, bw_error *error)
{
    if (w->out.temporary)
        return bw_log_append(w, BW_RECORD_COMMIT, payload, size, error) && publish(w, error);
    if (!bw_log_await_commit(w, error))
        return false;
    w->reserved = w->out.position;
    if (!bw_log_append(w, BW_RECORD_RESERVED, payload, size, error))
        return false;
    atomic_store(&w->is_committing, true);
    w->has_thread = !pthread_create(&w->thread, NULL, make_it_count, w);
    if (!w->has_thread)
        make_it_count(w);
    return true;
}
