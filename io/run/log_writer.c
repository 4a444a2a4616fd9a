#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.h"
#include "io/run/frame.h"
#include "io/run/log.h"
#include "io/spool.h"

static bool take_lock(int descriptor)
{
    if (flock(descriptor, LOCK_EX | LOCK_NB))
        return false;
    const bool is_joined = bw_is_joined(descriptor);
    errno = EWOULDBLOCK;
    return !is_joined;
}

int bw_log_lock(const char *path, bw_error *error)
{
    for (;;) {
        int descriptor = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
        struct stat opened, named;
        if (descriptor < 0 || !take_lock(descriptor) || fstat(descriptor, &opened) ||
            stat(path, &named)) {
            if (errno == EWOULDBLOCK)
                bw_fail(error, BW_SYSTEM_FAILURE, "%s is in use by another run", path);
            else
                bw_fail_system(error, "open", path, errno);
            if (descriptor >= 0)
                close(descriptor);
            return -1;
        }
        if (opened.st_dev == named.st_dev && opened.st_ino == named.st_ino)
            return descriptor;
        close(descriptor); /* replaced while we locked it */
    }
}

void bw_log_unlock(int descriptor, pid_t owner)
{
    if (descriptor >= 0 && owner == getpid())
        flock(descriptor, LOCK_UN);
}

bool bw_log_refuse_to_replace(const char *path, bw_error *error)
{
    return bw_fail(error, BW_BAD_INPUT,
                   "%s exists; go on with 'boxwood resume', or replace it with --overwrite", path);
}

bool bw_log_create(bw_log_writer *writer, const char *path, bool may_replace, bw_error *error)
{
    *writer = (bw_log_writer){
        .out = {-1, .lock = PTHREAD_MUTEX_INITIALIZER}, may_replace, .owner = getpid()};
    if (bw_is_stream(path))
        return bw_fail(error, BW_BAD_INPUT, "%s: a run file must be a regular file", path);
    if (!may_replace && !access(path, F_OK))
        return bw_log_refuse_to_replace(path, error);
    if (!bw_outfile_open(&writer->out, path, error))
        return false;
    if (flock(writer->out.descriptor, LOCK_EX | LOCK_NB))
        return bw_fail_system(error, "lock", path, errno);
    bw_run_header header = {.version = BW_RUN_VERSION};
    memcpy(header.magic, BW_RUN_MAGIC, sizeof header.magic);
    return bw_outfile_write(&writer->out, &header, sizeof header, error);
}

bool bw_log_continue(bw_log_writer *writer, const bw_log_reader *reader, uint64_t end,
                     bw_error *error)
{
    int descriptor = fcntl(reader->descriptor, F_DUPFD_CLOEXEC, 3);
    *writer = (bw_log_writer){.out = {descriptor, strdup(reader->path), .position = end,
                                      .lock = PTHREAD_MUTEX_INITIALIZER},
                              .owner = getpid()};
    /* A record of the old tail would still pass its checksum, if a power failure brought it back.
     */
    if (descriptor < 0 || !writer->out.name || ftruncate(descriptor, (off_t)end) ||
        (end < reader->size && fdatasync(descriptor)) ||
        lseek(descriptor, (off_t)end, SEEK_SET) < 0)
        return bw_fail_system(error, "write", reader->path, errno);
    /* Every older record is still valid, and an older release must not take new ones for damage. */
    const uint32_t version = BW_RUN_VERSION;
    return bw_outfile_write_at(&writer->out, &version, sizeof version,
                               offsetof(bw_run_header, version), error);
}

bool bw_log_append(bw_log_writer *writer, bw_record_type type, const void *payload, size_t size,
                   bw_error *error)
{
    bw_frame frame = {type, size, XXH3_64bits(payload, size), 0};
    pthread_mutex_lock(&writer->out.lock);
    frame.frame_hash = bw_frame_hash(&frame, writer->out.position);
    if (!writer->cause)
        writer->cause = bw_write_all(writer->out.descriptor, &frame, sizeof frame);
    if (!writer->cause)
        writer->cause = bw_write_all(writer->out.descriptor, payload, size);
    writer->out.position += sizeof frame + size;
    int cause = writer->cause;
    pthread_mutex_unlock(&writer->out.lock);
    return !cause || bw_fail_system(error, "write", writer->out.name, cause);
}

void bw_log_writer_free(bw_log_writer *writer)
{
    bw_log_await_commit(writer, NULL);
    bw_log_unlock(writer->out.descriptor, writer->owner);
    bw_outfile_free(&writer->out);
}
