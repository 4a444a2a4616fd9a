/* Wrappers of the calls on files. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/faults/inject.h"

/* By descriptor: whether it was written since its file was last synced or closed. */
enum { MOST_DESCRIPTORS = 256 };
static _Atomic bool is_unconfirmed[MOST_DESCRIPTORS];

WRAP(int, open, (const char *path, int flags, ...))
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return strikes(NO_DESCRIPTOR) ? -1 : REAL(open)(path, flags, mode);
}

WRAP(int, fcntl, (int descriptor, int command, ...))
{
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    return strikes(command == F_DUPFD_CLOEXEC ? NO_DESCRIPTOR : BAD_CONTROL)
               ? -1
               : REAL(fcntl)(descriptor, command, argument);
}

WRAP(FILE *, fopen, (const char *path, const char *mode))
{
    return strikes(NO_DESCRIPTOR) || strikes(NO_MEMORY) ? NULL : REAL(fopen)(path, mode);
}

/* How much of a transfer takes place, or -1. */
static ssize_t allowed(size_t size, fault_kind failure)
{
    if (strikes(INTERRUPTION) || strikes(failure))
        return -1;
    return (ssize_t)(strikes(SHORT_TRANSFER) ? (size + 1) / 2 : size);
}

WRAP(ssize_t, read, (int descriptor, void *bytes, size_t size))
{
    const ssize_t part = allowed(size, BAD_READ);
    return part < 0 ? -1 : REAL(read)(descriptor, bytes, (size_t)part);
}

WRAP(ssize_t, pread, (int descriptor, void *bytes, size_t size, off_t offset))
{
    const ssize_t part = allowed(size, BAD_READ);
    return part < 0 ? -1 : REAL(pread)(descriptor, bytes, (size_t)part, offset);
}

/* A disk mostly fills up in the middle of a write, so the write before the failure is cut short. */
static ssize_t allowed_to_write(int descriptor, size_t size)
{
    const ssize_t part = allowed(size, FULL_DISK);
    const fault plan = planned_fault();
    if (part > 0 && descriptor < MOST_DESCRIPTORS)
        atomic_store_explicit(&is_unconfirmed[descriptor], true, memory_order_relaxed);
    const bool is_last =
        plan.kind == FULL_DISK && plan.is_lasting && calls_counted(FULL_DISK) + 1 == plan.first;
    return is_last && part > 1 ? part / 2 : part;
}

WRAP(ssize_t, write, (int descriptor, const void *bytes, size_t size))
{
    const ssize_t part = allowed_to_write(descriptor, size);
    return part < 0 ? -1 : REAL(write)(descriptor, bytes, (size_t)part);
}

WRAP(ssize_t, pwrite, (int descriptor, const void *bytes, size_t size, off_t offset))
{
    const ssize_t part = allowed_to_write(descriptor, size);
    return part < 0 ? -1 : REAL(pwrite)(descriptor, bytes, (size_t)part, offset);
}

WRAP(int, fstat, (int descriptor, struct stat *status))
{
    return strikes(BAD_CONTROL) ? -1 : REAL(fstat)(descriptor, status);
}

/* Returns whether there was anything to confirm, through any descriptor of that file. */
static bool confirm(int descriptor)
{
    struct stat file, other;
    bool had_writes = false;
    for (int i = 0; i < MOST_DESCRIPTORS; i++)
        if (is_unconfirmed[i] && !REAL(fstat)(descriptor, &file) && !REAL(fstat)(i, &other) &&
            file.st_dev == other.st_dev && file.st_ino == other.st_ino) {
            is_unconfirmed[i] = false;
            had_writes = true;
        }
    return had_writes && file.st_nlink; /* a scratch file has no name, and no later reader */
}

/* Nothing here outlives the machine, so it need not wait for the disk. */
WRAP(int, fdatasync, (int descriptor))
{
    confirm(descriptor);
    return strikes(BAD_SYNC) ? -1 : 0;
}

/* Only folders get this one. If it fails, a power failure leaves the old file or the new, both
 * whole, so the library goes on. */
WRAP(int, fsync, (int descriptor)) { return descriptor < 0 ? -1 : 0; }

WRAP(int, close, (int descriptor))
{
    const bool had_writes = confirm(descriptor);
    return REAL(close)(descriptor) || (had_writes && strikes(BAD_CLOSE)) ? -1 : 0;
}

WRAP(int, rename, (const char *from, const char *to))
{
    return strikes(BAD_RENAME) ? -1 : REAL(rename)(from, to);
}

WRAP(int, renameat2, (int from_folder, const char *from, int folder, const char *to, unsigned how))
{
    return strikes(BAD_RENAME) ? -1 : REAL(renameat2)(from_folder, from, folder, to, how);
}

WRAP(int, link, (const char *from, const char *to))
{
    return strikes(BAD_RENAME) ? -1 : REAL(link)(from, to);
}

WRAP(int, flock, (int descriptor, int operation))
{
    return strikes(BAD_CONTROL) ? -1 : REAL(flock)(descriptor, operation);
}

WRAP(int, ftruncate, (int descriptor, off_t size))
{
    return strikes(BAD_CONTROL) ? -1 : REAL(ftruncate)(descriptor, size);
}

WRAP(off_t, lseek, (int descriptor, off_t offset, int whence))
{
    return strikes(BAD_CONTROL) ? -1 : REAL(lseek)(descriptor, offset, whence);
}
