/* An output file that gets its name only when it is whole.
 *
 * It is written beside its place, under a name that ends in ".partial". Standard output, pipes
 * and devices are written as they are. */
#ifndef BW_OUTFILE_H
#define BW_OUTFILE_H

#include <pthread.h>
#include <sys/types.h>

#include "boxwood.h"

typedef struct {
    int descriptor;
    char *name;             /* for messages */
    char *path, *temporary; /* NULL for a stream */
    uint64_t position;      /* of the next write */
    pthread_mutex_t lock;
    pid_t owner; /* a forked child leaves the file alone */

    /* Of a pipe or a socket. Once `stop` is true, a reader that takes nothing is given up on: later
     * writes are dropped, so that the run can still be saved, and the commit fails. */
    size_t most_at_once;
    const _Atomic bool *stop; /* or NULL */
    bool has_stalled;
} bw_outfile;

/* "-" is standard output. On failure the file must still be freed. */
bool bw_outfile_open(bw_outfile *file, const char *path, bw_error *error);
/* Threads may call this at the same time; their blocks do not mix. */
bool bw_outfile_write(bw_outfile *file, const void *bytes, size_t size, bw_error *error);
/* That all writes so far have succeeded, and other machines can see them. */
bool bw_outfile_confirm(const bw_outfile *file, bw_error *error);
/* The data is on the disk before it gets its name. */
bool bw_outfile_commit(bw_outfile *file, bw_error *error);
/* For a caller that has renamed the file itself. */
void bw_outfile_renamed(bw_outfile *file);
/* Removes the file, unless it was committed. */
void bw_outfile_free(bw_outfile *file);

bool bw_is_stream(const char *path);
/* Also of a file that is yet to be made. */
bool bw_is_same_file(const char *one, const char *other);
bool bw_is_open_as(int descriptor, const char *path);
/* The bytes that this user may still write to the file's disk. */
double bw_free_disk(int descriptor);
/* Returns 0, or an errno value. */
int bw_write_all(int descriptor, const void *bytes, size_t size);
int bw_write_all_at(int descriptor, const void *bytes, size_t size, uint64_t offset);
/* Likewise; ENODATA if the file ends first. */
int bw_read_all(int descriptor, void *bytes, size_t size, uint64_t offset);

#endif
