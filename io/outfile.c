#include "io/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <limits.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/base/error.h"

static bool is_standard_output(const char *path)
{
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

bool bw_is_stream(const char *path)
{
    struct stat status;
    return is_standard_output(path) || (!stat(path, &status) && !S_ISREG(status.st_mode));
}

static bool is_same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Returns the last part of the path. */
static const char *folder_of(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    snprintf(folder, PATH_MAX, "%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    return slash ? slash + 1 : path;
}

bool bw_is_same_file(const char *one, const char *other)
{
    struct stat a, b;
    char folders[2][PATH_MAX];
    if (bw_is_stream(one) || bw_is_stream(other))
        return false;
    if (!stat(one, &a) && !stat(other, &b))
        return is_same_inode(&a, &b);
    return !strcmp(folder_of(one, folders[0]), folder_of(other, folders[1])) &&
           !stat(folders[0], &a) && !stat(folders[1], &b) && is_same_inode(&a, &b);
}

bool bw_is_open_as(int descriptor, const char *path)
{
    struct stat opened, named;
    return !fstat(descriptor, &opened) && !stat(path, &named) && is_same_inode(&opened, &named);
}

double bw_free_disk(int descriptor)
{
    struct statvfs disk;
    /* Some file systems report no size at all. */
    return fstatvfs(descriptor, &disk) || !disk.f_blocks
               ? DBL_MAX
               : (double)disk.f_bavail * (double)disk.f_frsize;
}

int bw_write_all_at(int descriptor, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(descriptor, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (count < 0 && errno != EINTR)
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

int bw_write_all(int descriptor, const void *bytes, size_t size)
{
    for (const char *at = bytes, *end = at + size; at < end;) {
        ssize_t written = write(descriptor, at, (size_t)(end - at));
        if (written >= 0)
            at += written;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

int bw_read_all(int descriptor, void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR))
            return count ? errno : ENODATA;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int open_temporary(bw_outfile *file, const char *path)
{
    file->path = realpath(path, NULL); /* through a link, to keep it */
    if (file->path ? access(file->path, W_OK) != 0 : errno == ENOMEM)
        return -1;
    if (!file->path && !(file->path = strdup(path)))
        return -1;
    for (unsigned attempt = 0;; attempt++) {
        char *name;
        if (asprintf(&name, "%s.%ld-%u.partial", file->path, (long)getpid(), attempt) < 0)
            return -1;
        int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666), cause = errno;
        if (descriptor >= 0) {
            file->temporary = name;
            file->owner = getpid();
            return descriptor;
        }
        free(name);
        errno = cause;
        if (cause != EEXIST)
            return -1;
    }
}

/* A write to a pipe or a socket can block for ever. A pipe is opened anew, so that making it
 * non-blocking affects no other process. Else only so much is written as poll promises room for. */
static void prepare_for_stalls(bw_outfile *file)
{
    struct stat status;
    if (fstat(file->descriptor, &status) || !(S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)))
        return;
    char name[40];
    snprintf(name, sizeof name, "/proc/self/fd/%d", file->descriptor);
    const int own = open(name, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    file->most_at_once = own < 0 ? PIPE_BUF : SIZE_MAX;
    if (own >= 0) {
        close(file->descriptor);
        file->descriptor = own;
    }
}

bool bw_outfile_open(bw_outfile *file, const char *path, bw_error *error)
{
    *file = (bw_outfile){-1, strdup(is_standard_output(path) ? "standard output" : path),
                         .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!file->name)
        return bw_fail_memory(error);
    if (is_standard_output(path))
        file->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    else
        file->descriptor =
            bw_is_stream(path) ? open(path, O_WRONLY | O_CLOEXEC) : open_temporary(file, path);
    if (file->descriptor < 0)
        return bw_fail_system(error, "write", file->name, errno);
    if (!file->temporary)
        prepare_for_stalls(file);
    return true;
}

/* Waits for the reader for as long as it takes, unless the run has been told to stop. */
static int write_to_reader(bw_outfile *file, const char *bytes, size_t size)
{
    enum { TICK = 20, PATIENCE = 200 }; /* milliseconds */
    for (int waited = 0; size && !file->has_stalled;) {
        const size_t part = size < file->most_at_once ? size : file->most_at_once;
        const bool is_ready = poll(&(struct pollfd){file->descriptor, POLLOUT, 0}, 1, TICK) > 0;
        const ssize_t written = is_ready ? write(file->descriptor, bytes, part) : 0;
        if (written < 0 && errno != EINTR && errno != EAGAIN)
            return errno;
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
        waited = written <= 0 && file->stop && atomic_load(file->stop) ? waited + TICK : 0;
        file->has_stalled = waited >= PATIENCE;
    }
    return 0;
}

bool bw_outfile_write(bw_outfile *file, const void *bytes, size_t size, bw_error *error)
{
    pthread_mutex_lock(&file->lock);
    int cause = file->most_at_once ? write_to_reader(file, bytes, size)
                                   : bw_write_all(file->descriptor, bytes, size);
    file->position += size;
    pthread_mutex_unlock(&file->lock);
    return !cause || bw_fail_system(error, "write", file->name, cause);
}

/* A network file system sends the data, and reports a failed write, when any descriptor is closed.
 * Closing a copy keeps the lock. */
bool bw_outfile_confirm(const bw_outfile *file, bw_error *error)
{
    const int copy = fcntl(file->descriptor, F_DUPFD_CLOEXEC, 3);
    return (copy >= 0 && !close(copy)) || bw_fail_system(error, "write", file->name, errno);
}

/* The new name is in the folder, which is synced where the file system allows that. Where not, a
 * power failure leaves the old file or the new one, and either is whole. */
void bw_outfile_renamed(bw_outfile *file)
{
    char folder[PATH_MAX];
    folder_of(file->path, folder);
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(file->temporary);
    file->temporary = NULL;
}

bool bw_outfile_commit(bw_outfile *file, bw_error *error)
{
    if (file->has_stalled)
        return bw_fail(error, BW_SYSTEM_FAILURE,
                       "cannot write %s: its reader had stalled when the run was stopped",
                       file->name);
    if (file->temporary && fdatasync(file->descriptor))
        return bw_fail_system(error, "write", file->name, errno);
    int descriptor = file->descriptor;
    file->descriptor = -1;
    if (close(descriptor) || (file->temporary && rename(file->temporary, file->path)))
        return bw_fail_system(error, "write", file->name, errno);
    if (file->temporary)
        bw_outfile_renamed(file);
    return true;
}

void bw_outfile_free(bw_outfile *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    if (file->temporary && file->owner == getpid())
        unlink(file->temporary);
    free(file->name);
    free(file->path);
    free(file->temporary);
    pthread_mutex_destroy(&file->lock);
}
