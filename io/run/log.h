/* The framing of a run file: a header, then checksummed records that are appended.
 * docs/run-file.md describes the bytes. */
#ifndef BW_LOG_H
#define BW_LOG_H

#include <stdatomic.h>

#include "core/base/array.h"
#include "io/outfile.h"

enum { BW_RUN_VERSION = 2, BW_FIRST_RECORD = 16 };

typedef enum {
    BW_RECORD_MODEL = 1,
    BW_RECORD_FINISHED,
    BW_RECORD_PENDING_V1,
    BW_RECORD_COMMIT,
    BW_RECORD_NOTES,
    BW_RECORD_STATS,
    BW_RECORD_BACKLOG,
    BW_RECORD_RESERVED, /* for a commit, until the data before it is on the disk */
    BW_RECORD_PENDING,
    BW_RECORD_WITNESSES
} bw_record_type;

static inline bool bw_holds_pending_boxes(uint64_t record_type)
{
    return record_type == BW_RECORD_PENDING || record_type == BW_RECORD_PENDING_V1;
}

typedef struct {
    bw_outfile out;
    bool may_replace;
    int cause;   /* of a failed write, after which nothing may follow the torn record */
    pid_t owner; /* of the lock; 0 if it has none */

    /* The commit that is on its way to the disk. */
    _Atomic bool is_committing;
    bool has_thread;
    pthread_t thread;
    uint64_t reserved;
    int commit_cause;
} bw_log_writer;

typedef struct {
    int descriptor;
    char *path;
    uint64_t size;
    bw_bytes payload; /* of the record read last */
    pid_t owner;      /* of the lock; 0 if it has none */
} bw_log_reader;

/* On failure each of these must still be freed. */

/* A new file gets its name from its first commit. */
bool bw_log_create(bw_log_writer *writer, const char *path, bool may_replace, bw_error *error);
/* Goes on from `end`, in a file that the reader has locked. */
bool bw_log_continue(bw_log_writer *writer, const bw_log_reader *reader, uint64_t end,
                     bw_error *error);
/* Threads may call this at the same time. */
bool bw_log_append(bw_log_writer *writer, bw_record_type type, const void *payload, size_t size,
                   bw_error *error);
/* While no thread appends. But for a file's first, the commit counts only some time later, and
 * only bw_log_await_commit tells of its failure. */
bool bw_log_commit(bw_log_writer *writer, const void *payload, size_t size, bw_error *error);
bool bw_log_await_commit(bw_log_writer *writer, bw_error *error);
void bw_log_writer_free(bw_log_writer *writer);

/* With `locks`, no other process can write the file until the reader and its writer are freed. */
bool bw_log_open(bw_log_reader *reader, const char *path, bool locks, bw_error *error);
void bw_log_reader_free(bw_log_reader *reader);

/* Reads the record at *offset, moves past it and returns its type. Returns 0 where the file ends
 * or was cut off, and -1 on damage or a failure to read. */
int bw_log_read(bw_log_reader *reader, uint64_t *offset, bw_error *error);

/* Says that the file is damaged. Returns false. */
bool bw_log_damaged(const bw_log_reader *reader, const char *what, bw_error *error);

/* Opens the file and takes the writer's lock, or returns -1. */
int bw_log_lock(const char *path, bw_error *error);
/* Closing would not do: a child that was forked meanwhile shares the lock. It does nothing in such
 * a child. */
void bw_log_unlock(int descriptor, pid_t owner);

/* Returns false. */
bool bw_log_refuse_to_replace(const char *path, bw_error *error);

#endif
