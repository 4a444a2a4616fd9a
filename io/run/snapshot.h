/* What a run file holds: the model, the finished boxes as they come, and snapshots. A snapshot is
 * the pending boxes, then a commit record that makes all before it count. */
#ifndef BW_SNAPSHOT_H
#define BW_SNAPSHOT_H

#include "core/model/model.h"
#include "core/problem/box.h"
#include "io/run/history.h"
#include "io/run/table.h"

/* As stored. The options follow it, as text; then perhaps a NUL and time marks. */
typedef struct {
    uint64_t variables, comparisons;
    uint64_t nodes;
    double seconds;
    uint32_t reason; /* why the run ended here, as a bw_reason */
    uint32_t threads;
    char isa[16];
} bw_commit;

bool bw_run_write_model(bw_log_writer *log, const bw_model *model, bw_error *error);

enum { BW_RECORD_BYTES = 1 << 17 }; /* about, of a record of pending boxes */

typedef BW_ARRAY(uint64_t) bw_offsets;

/* Begins a snapshot to which these earlier records of pending boxes belong, and no others. */
bool bw_snapshot_list_backlog(bw_log_writer *log, const bw_offsets *records, bw_error *error);

/* The pending boxes of a snapshot, being written. Start from zeros but for the first four. */
typedef struct {
    bw_log_writer *log;
    const bw_shape *shape;
    /* Unless NULL, told of each record. Returns false if memory runs out. */
    bool (*note)(void *context, uint64_t offset);
    void *context;
    bw_bytes block;
    bool failed;
    bw_error error;
} bw_snapshot_writer;

void bw_snapshot_add(void *writer, const bw_box *box);
/* Also frees the writer. */
bool bw_snapshot_finish(bw_snapshot_writer *writer, bw_error *error);

bool bw_snapshot_commit(bw_log_writer *log, const bw_commit *commit, const char *options,
                        const bw_time_marks *marks, bw_error *error);

/* The last whole snapshot of a file. */
typedef struct {
    bw_log_reader log;
    char *model_name; /* followed by its NUL and the model's text */
    const char *model_text;
    char *options;
    bw_commit commit;
    uint64_t start, end; /* pending boxes before `start` belong to earlier snapshots */
    bw_offsets backlog;  /* but for these records */
    uint64_t number;     /* of the snapshots so far */
    uint64_t waste;      /* after a visit: the bytes that the next snapshot makes useless */
    bw_history history;
    bw_table stats;   /* a row a worker; empty if the snapshot has none */
    uint64_t visited; /* the end of the record that a visitor has, or had last */
    bw_bytes boxes;   /* of that record, decoded */
} bw_snapshot;

/* To salvage is to take the last whole snapshot before any damage. */
typedef enum { BW_TO_READ, BW_TO_RESUME, BW_TO_SALVAGE } bw_purpose;

/* Checks every checksum. On failure the snapshot must still be freed. */
bool bw_snapshot_open(bw_snapshot *snapshot, const char *path, bw_purpose purpose, bw_error *error);
/* As bw_log_read, for a record that must be there. */
int bw_snapshot_read(bw_snapshot *snapshot, uint64_t *offset, bw_error *error);
void bw_snapshot_free(bw_snapshot *snapshot);

/* Without `pending`, only the finished boxes are visited. */
typedef struct {
    bool (*finished)(void *context, double *rows, size_t count, bw_error *error);
    bool (*pending)(void *context, uint64_t offset, const char *boxes, size_t size,
                    bw_error *error);
    void (*notes)(void *context, const char *bytes, size_t size);
    void *context;
    /* Optional. Each record of them comes before that of its boxes. */
    bool (*witnesses)(void *context, const char *bytes, size_t size, bw_error *error);
} bw_snapshot_visitor;

bool bw_snapshot_visit(bw_snapshot *snapshot, const bw_shape *shape, bw_snapshot_visitor visitor,
                       bw_error *error);

#endif
