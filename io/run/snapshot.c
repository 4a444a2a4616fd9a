#include "io/run/snapshot.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "io/run/box_codec.h"

_Static_assert(sizeof(bw_commit) == 56, "the run file's layout changed");

typedef struct {
    const void *bytes;
    size_t size;
} piece;

static bool append_pieces(bw_log_writer *log, bw_record_type type, const piece *pieces,
                          size_t count, bw_error *error)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += pieces[i].size;
    char *payload = malloc(size + 1), *end = payload;
    if (!payload)
        return bw_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        end = mempcpy(end, pieces[i].bytes, pieces[i].size);
    bool ok = type == BW_RECORD_COMMIT ? bw_log_commit(log, payload, size, error)
                                       : bw_log_append(log, type, payload, size, error);
    free(payload);
    return ok;
}

bool bw_run_write_model(bw_log_writer *log, const bw_model *model, bw_error *error)
{
    const piece pieces[] = {{model->source_name, strlen(model->source_name) + 1},
                            {model->source, strlen(model->source)}};
    return append_pieces(log, BW_RECORD_MODEL, pieces, BW_COUNT(pieces), error);
}

bool bw_snapshot_list_backlog(bw_log_writer *log, const bw_offsets *records, bw_error *error)
{
    return bw_log_append(log, BW_RECORD_BACKLOG, records->count ? (const void *)records->at : "",
                         records->count * sizeof *records->at, error);
}

static void write_block(bw_snapshot_writer *w)
{
    const size_t size = w->block.count;
    w->block.count = 0;
    if (!size || w->failed)
        return;
    const uint64_t offset = w->log->out.position;
    w->failed = !bw_log_append(w->log, BW_RECORD_PENDING, w->block.at, size, &w->error) ||
                (w->note && !w->note(w->context, offset) && !bw_fail_memory(&w->error));
}

void bw_snapshot_add(void *writer, const bw_box *box)
{
    bw_snapshot_writer *w = writer;
    if (!bw_encode_box(&w->block, w->shape, box))
        w->failed = !bw_fail_memory(&w->error);
    else if (w->block.count >= BW_RECORD_BYTES)
        write_block(w);
}

bool bw_snapshot_finish(bw_snapshot_writer *w, bw_error *error)
{
    write_block(w);
    free(w->block.at);
    return !w->failed || bw_fail(error, w->error.code, "%s", w->error.message);
}

bool bw_snapshot_commit(bw_log_writer *log, const bw_commit *commit, const char *options,
                        const bw_time_marks *marks, bw_error *error)
{
    const piece pieces[] = {{commit, sizeof *commit},
                            {options, strlen(options) + (marks->count > 0)},
                            {marks->at, marks->count * sizeof *marks->at}};
    return append_pieces(log, BW_RECORD_COMMIT, pieces, BW_COUNT(pieces), error);
}

static bool read_model(bw_snapshot *s, uint64_t *offset, bw_error *error)
{
    int type = bw_log_read(&s->log, offset, error);
    if (type < 0)
        return false;
    size_t size = s->log.payload.count;
    if (type != BW_RECORD_MODEL || strlen(s->log.payload.at) == size)
        return bw_log_damaged(&s->log, "it ends before its model does", error);
    if (!(s->model_name = malloc(size + 1)))
        return bw_fail_memory(error);
    memcpy(s->model_name, s->log.payload.at, size + 1);
    s->model_text = s->model_name + strlen(s->model_name) + 1;
    return true;
}

static bool read_commit(bw_snapshot *s, bw_error *error)
{
    bw_commit commit;
    if (s->log.payload.count < sizeof commit)
        return bw_log_damaged(&s->log, "a commit record is too short", error);
    memcpy(&commit, s->log.payload.at, sizeof commit);
    commit.isa[sizeof commit.isa - 1] = '\0';
    commit.isa[strspn(commit.isa, "abcdefghijklmnopqrstuvwxyz0123456789")] = '\0';
    if (commit.reason > BW_DISK_LIMIT || !(commit.seconds >= 0 && commit.seconds < 1e15))
        return bw_log_damaged(&s->log, "a commit record makes no sense", error);
    s->commit = commit;
    free(s->options);
    s->options = strdup(s->log.payload.at + sizeof s->commit);
    return s->options || bw_fail_memory(error);
}

/* Of the commit record just read, which ends at `end`. */
static bool read_history(bw_snapshot *s, uint64_t end, bw_error *error)
{
    bool ok = true;
    bw_time_mark mark;
    for (size_t at = sizeof s->commit + strlen(s->options) + 1;
         ok && at + sizeof mark <= s->log.payload.count; at += sizeof mark) {
        memcpy(&mark, s->log.payload.at + at, sizeof mark);
        if (mark.seconds <= s->commit.seconds)
            ok = bw_history_add(&s->history, (bw_moment){.mark = mark});
    }
    const bw_moment commit = {{s->commit.seconds, end}, true, s->commit.nodes};
    return (ok && bw_history_add(&s->history, commit)) || bw_fail_memory(error);
}

/* What has been read since the last commit. */
typedef struct {
    uint64_t start;
    bw_table stats;
    bw_offsets backlog;
} uncommitted;

static bool read_backlog(bw_snapshot *s, bw_offsets *backlog, bw_error *error)
{
    const size_t count = s->log.payload.count / sizeof *backlog->at;
    backlog->count = 0;
    if (!BW_RESERVE(*backlog, count))
        return bw_fail_memory(error);
    if (backlog->at)
        memcpy(backlog->at, s->log.payload.at, count * sizeof *backlog->at);
    backlog->count = count;
    return true;
}

/* The record that was just read, from `start` to `end`. */
static bool take_record(bw_snapshot *s, uncommitted *u, int type, uint64_t start, uint64_t end,
                        bw_error *error)
{
    if (type == BW_RECORD_BACKLOG || type == BW_RECORD_RESERVED) {
        u->start = type == BW_RECORD_BACKLOG ? start : end;
        u->backlog.count = 0;
    }
    if (type == BW_RECORD_BACKLOG)
        return read_backlog(s, &u->backlog, error);
    if (type != BW_RECORD_COMMIT)
        return type != BW_RECORD_STATS || bw_table_read(&u->stats, &s->log, error);
    if (!read_commit(s, error) || !read_history(s, end, error))
        return false;
    bw_table_free(&s->stats);
    free(s->backlog.at);
    s->stats = u->stats;
    s->backlog = u->backlog;
    s->start = u->start;
    s->end = end;
    s->number++;
    *u = (uncommitted){.start = end};
    return true;
}

static bool offer_salvage(const bw_snapshot *s, const bw_error *cause, bw_error *error)
{
    if (cause->code != BW_BAD_INPUT || !s->end)
        return bw_fail(error, cause->code, "%s", cause->message);
    return bw_fail(error, BW_BAD_INPUT,
                   "%.500s. Its last whole snapshot is number %" PRIu64 ", after %" PRIu64
                   " nodes; copy that out with: boxwood export %.300s --salvage NEW",
                   cause->message, s->number, s->commit.nodes, s->log.path);
}

bool bw_snapshot_open(bw_snapshot *s, const char *path, bw_purpose purpose, bw_error *error)
{
    *s = (bw_snapshot){0};
    uint64_t offset = BW_FIRST_RECORD;
    if (!bw_log_open(&s->log, path, purpose == BW_TO_RESUME, error) ||
        !read_model(s, &offset, error))
        return false;
    uncommitted u = {.start = offset};
    bw_error cause;
    int type;
    for (uint64_t start = offset; (type = bw_log_read(&s->log, &offset, &cause)) > 0 &&
                                  take_record(s, &u, type, start, offset, &cause);)
        start = offset;
    bw_table_free(&u.stats);
    free(u.backlog.at);
    if (type != 0 && !(purpose == BW_TO_SALVAGE && cause.code == BW_BAD_INPUT && s->end))
        return offer_salvage(s, &cause, error);
    return s->end || bw_log_damaged(&s->log, "it ends before its first snapshot does", error);
}

int bw_snapshot_read(bw_snapshot *s, uint64_t *offset, bw_error *error)
{
    const int type = bw_log_read(&s->log, offset, error);
    return type ? type : bw_log_damaged(&s->log, "it shrank while it was read", error) - 1;
}

void bw_snapshot_free(bw_snapshot *snapshot)
{
    bw_log_reader_free(&snapshot->log);
    free(snapshot->model_name);
    free(snapshot->options);
    free(snapshot->backlog.at);
    free(snapshot->boxes.at);
    free(snapshot->history.at);
    bw_table_free(&snapshot->stats);
}

static bool visit_rows(bw_snapshot *s, const bw_shape *shape, bw_snapshot_visitor visitor,
                       bw_error *error)
{
    const size_t columns = 1 + 2 * shape->variables,
                 count = s->log.payload.count / sizeof(double) / columns;
    double *rows = (double *)s->log.payload.at;
    bool is_valid = count > 0 && count * columns * sizeof(double) == s->log.payload.count;
    for (const double *row = rows; row < rows + count * columns; row += columns) {
        is_valid &= row[0] == BW_INNER || row[0] == BW_CERTIFIED || row[0] == BW_UNDECIDED;
        for (size_t v = 0; v < shape->variables; v++)
            is_valid &= bw_holds_a_real(bw_between(row[1 + 2 * v], row[2 + 2 * v]));
    }
    return is_valid ? visitor.finished(visitor.context, rows, count, error)
                    : bw_log_damaged(&s->log, "a finished box makes no sense", error);
}

bool bw_snapshot_visit(bw_snapshot *s, const bw_shape *shape, bw_snapshot_visitor visitor,
                       bw_error *error)
{
    if (s->commit.variables != shape->variables || s->commit.comparisons != shape->comparisons)
        return bw_log_damaged(&s->log, "its boxes do not fit its model", error);
    size_t listed = 0;
    s->waste = 0;
    for (uint64_t offset = BW_FIRST_RECORD, start = offset; offset < s->end; start = offset) {
        const int type = bw_snapshot_read(s, &offset, error);
        if (type < 0)
            return false;
        const bool is_listed = bw_holds_pending_boxes(type) && listed < s->backlog.count &&
                               s->backlog.at[listed] == start,
                   is_current = visitor.pending && (start >= s->start || is_listed);
        listed += is_listed;
        s->visited = offset;
        s->waste += type > BW_RECORD_FINISHED && type != BW_RECORD_WITNESSES && !is_listed
                        ? offset - start
                        : 0;
        if (type == BW_RECORD_FINISHED && !visit_rows(s, shape, visitor, error))
            return false;
        if (type == BW_RECORD_WITNESSES && visitor.witnesses &&
            !visitor.witnesses(visitor.context, s->log.payload.at, s->log.payload.count, error))
            return false;
        if (type == BW_RECORD_NOTES && is_current)
            visitor.notes(visitor.context, s->log.payload.at, s->log.payload.count);
        if (bw_holds_pending_boxes(type) && is_current &&
            !(bw_decode_boxes(&s->log, type, shape, &s->boxes, error) &&
              visitor.pending(visitor.context, start, s->boxes.at, s->boxes.count, error)))
            return false;
    }
    return listed == s->backlog.count ||
           bw_log_damaged(&s->log, "some of its pending boxes are missing", error);
}
