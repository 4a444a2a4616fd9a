#include "io/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

static bool is_standard_output(const char *path)
{
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

bool bw_is_stream(const char *path)
{
    struct stat status;
    return is_standard_output(path) || (!stat(path, &status) && !S_ISREG(status.st_mode));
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
        int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666), cause = errno;
        if (descriptor >= 0) {
            file->temporary = name;
            return descriptor;
        }
        free(name);
        errno = cause;
        if (cause != EEXIST)
            return -1;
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
    return file->descriptor >= 0 || bw_fail_system(error, "write", file->name, errno);
}

bool bw_outfile_write(bw_outfile *file, const void *bytes, size_t size, bw_error *error)
{
    pthread_mutex_lock(&file->lock);
    int cause = bw_write_all(file->descriptor, bytes, size);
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

bool bw_outfile_commit(bw_outfile *file, bw_error *error)
{
    int descriptor = file->descriptor;
    file->descriptor = -1;
    if (close(descriptor) || (file->temporary && rename(file->temporary, file->path)))
        return bw_fail_system(error, "write", file->name, errno);
    free(file->temporary);
    file->temporary = NULL;
    return true;
}

void bw_outfile_free(bw_outfile *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    if (file->temporary)
        unlink(file->temporary);
    free(file->name);
    free(file->path);
    free(file->temporary);
    pthread_mutex_destroy(&file->lock);
}
