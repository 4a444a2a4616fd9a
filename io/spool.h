/* Several processes that write one file. Each but its owner writes to a spool, which it copies to a
 * extent of the file when all have agreed on their places. */
#ifndef BW_SPOOL_H
#define BW_SPOOL_H

#include <limits.h>

#include "io/outfile.h"

/* How another process finds an open file, and knows that it is the same. */
typedef struct {
    char path[PATH_MAX];
    uint64_t size;
} bw_address;

bool bw_outfile_address(const bw_outfile *file, bw_address *address, bw_error *error);

/* On failure these files must still be freed. */
bool bw_outfile_join(bw_outfile *file, const bw_address *address, bw_error *error);
/* A file with no name, in TMPDIR. */
bool bw_spool_open(bw_outfile *spool, bw_error *error);

/* Whether another process has joined the file, and so may write it even if its owner is dead. */
bool bw_is_joined(int descriptor);

bool bw_outfile_move_to(bw_outfile *file, uint64_t position, bw_error *error);

/* These leave the position as it is. */
bool bw_outfile_write_at(bw_outfile *file, const void *bytes, size_t size, uint64_t position,
                         bw_error *error);
bool bw_spool_read_at(bw_outfile *spool, void *bytes, size_t size, uint64_t position,
                      bw_error *error);

/* Copies all before the spool's position, and starts it again. */
bool bw_spool_copy_out(bw_outfile *spool, bw_outfile *file, uint64_t position, bw_error *error);

#endif
