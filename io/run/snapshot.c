#include "io/run/snapshot.h"

#include <stdlib.h>

#include "core/error.h"

/* A stored box is the box as it is in memory, so these pin the format. */
_Static_assert(sizeof(bw_box) == 16 && sizeof(bw_commit) == 56, "the run file's layout changed");
_Static_assert(BW_STAGE_FRESH == 3 && BW_STAGE_OPEN == 4 && BW_STAGE_ROOT == 5,
               "the run file's stages changed");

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
    bool ok = bw_log_append(log, type, payload, size, error);
    free(payload);
    return ok;
}

bool bw_run_write_model(bw_log_writer *log, const bw_model *model, bw_error *error)
{
    const piece pieces[] = {{model->source_name, strlen(model->source_name) + 1},
                            {model->source, strlen(model->source)}};
    return append_pieces(log, BW_RECORD_MODEL, pieces, BW_COUNT(pieces), error);
}

static void write_block(bw_snapshot_writer *w)
{
    if (w->block.count && !w->failed)
        w->failed =
            !bw_log_append(w->log, BW_RECORD_PENDING, w->block.at, w->block.count, &w->error);
    w->block.count = 0;
}

void bw_snapshot_add(void *writer, const bw_box *box)
{
    enum { BLOCK_BYTES = 1 << 17 };
    bw_snapshot_writer *w = writer;
    if (!BW_RESERVE(w->block, w->shape->bytes)) {
        w->failed = !bw_fail_memory(&w->error);
        return;
    }
    memcpy(w->block.at + w->block.count, box, w->shape->bytes);
    w->block.count += w->shape->bytes;
    if (w->block.count >= BLOCK_BYTES)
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
    return append_pieces(log, BW_RECORD_COMMIT, pieces, BW_COUNT(pieces), error) &&
           bw_log_publish(log, error);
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
    if (s->log.payload.count < sizeof s->commit)
        return bw_log_damaged(&s->log, "a commit record is too short", error);
    memcpy(&s->commit, s->log.payload.at, sizeof s->commit);
    s->commit.isa[sizeof s->commit.isa - 1] = '\0';
    s->commit.isa[strspn(s->commit.isa, "abcdefghijklmnopqrstuvwxyz0123456789")] = '\0';
    if (s->commit.reason > BW_SNAPSHOT || !(s->commit.seconds >= 0 && s->commit.seconds < 1e15))
        return bw_log_damaged(&s->log, "a commit record makes no sense", error);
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

bool bw_snapshot_open(bw_snapshot *s, const char *path, bool locks, bw_error *error)
{
    *s = (bw_snapshot){0};
    uint64_t offset = BW_FIRST_RECORD;
    if (!bw_log_open(&s->log, path, locks, error) || !read_model(s, &offset, error))
        return false;
    bw_table stats = {0}; /* not yet committed */
    int type;
    while ((type = bw_log_read(&s->log, &offset, error)) > 0) {
        if (type == BW_RECORD_STATS && !bw_table_read(&stats, &s->log, error))
            break;
        if (type != BW_RECORD_COMMIT)
            continue;
        if (!read_commit(s, error) || !read_history(s, offset, error))
            break;
        bw_table_free(&s->stats);
        s->stats = stats;
        stats = (bw_table){0};
        s->start = s->end;
        s->end = offset;
    }
    bw_table_free(&stats);
    return type == 0 &&
           (s->end || bw_log_damaged(&s->log, "it ends before its first snapshot does", error));
}

void bw_snapshot_free(bw_snapshot *snapshot)
{
    bw_log_reader_free(&snapshot->log);
    free(snapshot->model_name);
    free(snapshot->options);
    free(snapshot->history.at);
    bw_table_free(&snapshot->stats);
}

static bool is_interval(double lo, double hi)
{
    return lo <= hi && lo < INFINITY && hi > -INFINITY;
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
            is_valid &= is_interval(row[1 + 2 * v], row[2 + 2 * v]);
    }
    return is_valid ? visitor.finished(visitor.context, rows, count, error)
                    : bw_log_damaged(&s->log, "a finished box makes no sense", error);
}

static bool is_valid_box(const bw_shape *shape, const bw_box *box)
{
    bool is_valid = box->stage < BW_STAGE_EMPTY && box->split < shape->variables;
    for (size_t v = 0; v < shape->variables; v++)
        is_valid &= is_interval(bw_lo(box->x[v]), box->x[v].hi);
    if (is_valid && box->stage == BW_STAGE_OPEN)
        is_valid = nextafter(bw_lo(box->x[box->split]), INFINITY) < box->x[box->split].hi ||
                   bw_width(box->x[box->split]) >= 1;
    return is_valid && (shape->comparisons % 64 == 0 ||
                        !(bw_box_live(shape, box)[shape->words - 1] >> shape->comparisons % 64));
}

static bool visit_boxes(bw_snapshot *s, const bw_shape *shape, bw_snapshot_visitor visitor,
                        bw_error *error)
{
    const size_t size = s->log.payload.count;
    for (size_t at = 0; at < size; at += shape->bytes) {
        const bw_box *box = (const bw_box *)(s->log.payload.at + at);
        if (size - at < shape->bytes || !is_valid_box(shape, box))
            return bw_log_damaged(&s->log, "a pending box makes no sense", error);
        if (!visitor.pending(visitor.context, box, error))
            return false;
    }
    return true;
}

bool bw_snapshot_visit(bw_snapshot *s, const bw_shape *shape, bw_snapshot_visitor visitor,
                       bw_error *error)
{
    if (s->commit.variables != shape->variables || s->commit.comparisons != shape->comparisons)
        return bw_log_damaged(&s->log, "its boxes do not fit its model", error);
    for (uint64_t offset = BW_FIRST_RECORD; offset < s->end;) {
        const bool is_current = visitor.pending && offset >= s->start;
        const int type = bw_log_read(&s->log, &offset, error);
        if (type <= 0)
            return type == 0 && bw_log_damaged(&s->log, "it shrank while it was read", error);
        s->visited = offset;
        if (type == BW_RECORD_FINISHED && !visit_rows(s, shape, visitor, error))
            return false;
        if (type == BW_RECORD_BLAME && is_current)
            visitor.blame(visitor.context, s->log.payload.at, s->log.payload.count);
        if (type == BW_RECORD_PENDING && is_current && !visit_boxes(s, shape, visitor, error))
            return false;
    }
    return true;
}
