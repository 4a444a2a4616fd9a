#include "io/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.h"

bool bw_outfile_address(const bw_outfile *file, bw_address *address, bw_error *error)
{
    address->size = file->position;
    return realpath(file->temporary ? file->temporary : file->name, address->path) ||
           bw_fail_system(error, "find", file->name, errno);
}

bool bw_outfile_join(bw_outfile *file, const bw_address *address, bw_error *error)
{
    *file = (bw_outfile){-1, strdup(address->path), .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!file->name)
        return bw_fail_memory(error);
    file->descriptor = open(address->path, O_RDWR | O_CLOEXEC);
    struct stat status;
    const bool is_open = file->descriptor >= 0 && !fstat(file->descriptor, &status);
    /* It fails where the owner's flock is such a lock too, as on NFS. */
    if (is_open)
        fcntl(file->descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_RDLCK, .l_len = 1});
    else if (errno != ENOENT)
        return bw_fail_system(error, "write", address->path, errno);
    return (is_open && (uint64_t)status.st_size == address->size) ||
           bw_fail(error, BW_SYSTEM_FAILURE,
                   "cannot see rank 0's %s; outputs must be on a file system that all ranks share",
                   address->path);
}

bool bw_is_joined(int descriptor)
{
    struct flock lock = {.l_type = F_WRLCK, .l_len = 1};
    return !fcntl(descriptor, F_OFD_GETLK, &lock) && lock.l_type == F_RDLCK;
}

bool bw_spool_open(bw_outfile *spool, bw_error *error)
{
    const char *folder = getenv("TMPDIR");
    *spool = (bw_outfile){-1, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (asprintf(&spool->name, "%s/boxwood-XXXXXX", folder && *folder ? folder : "/tmp") < 0) {
        spool->name = NULL;
        return bw_fail_memory(error);
    }
    spool->descriptor = mkostemp(spool->name, O_CLOEXEC);
    return (spool->descriptor >= 0 && !unlink(spool->name)) ||
           bw_fail_system(error, "write", spool->name, errno);
}

bool bw_outfile_move_to(bw_outfile *file, uint64_t position, bw_error *error)
{
    file->position = position;
    return lseek(file->descriptor, (off_t)position, SEEK_SET) >= 0 ||
           bw_fail_system(error, "write", file->name, errno);
}

bool bw_outfile_write_at(bw_outfile *file, const void *bytes, size_t size, uint64_t position,
                         bw_error *error)
{
    const uint64_t before = file->position;
    return bw_outfile_move_to(file, position, error) &&
           bw_outfile_write(file, bytes, size, error) && bw_outfile_move_to(file, before, error);
}

bool bw_spool_read_at(bw_outfile *spool, void *bytes, size_t size, uint64_t position,
                      bw_error *error)
{
    const int cause = bw_read_all(spool->descriptor, bytes, size, position);
    return !cause || bw_fail_system(error, "read", spool->name, cause);
}

bool bw_spool_copy_out(bw_outfile *spool, bw_outfile *file, uint64_t position, bw_error *error)
{
    enum { BLOCK_BYTES = 1 << 18 };
    const uint64_t size = spool->position;
    char *block = malloc(BLOCK_BYTES);
    bool ok = block ? bw_outfile_move_to(file, position, error) : bw_fail_memory(error);
    for (uint64_t done = 0; ok && done < size; done += BLOCK_BYTES) {
        const size_t part = size - done < BLOCK_BYTES ? size - done : BLOCK_BYTES;
        ok = bw_spool_read_at(spool, block, part, done, error) &&
             bw_outfile_write(file, block, part, error);
    }
    free(block);
    return ok && bw_outfile_confirm(file, error) && bw_outfile_move_to(spool, 0, error);
}
