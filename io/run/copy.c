#include "io/run/copy.h"

#include <stdlib.h>

#include "core/base/error.h"

typedef struct {
    bw_snapshot *from;
    bw_log_writer *to;
    bw_time_marks marks;
    size_t moments, listed; /* of the history and the backlog: how many have been passed */
} copier;

/* Gives each moment up to this offset the size that the new file has by then. */
static void move_marks(copier *c, uint64_t offset)
{
    const bw_history *history = &c->from->history;
    for (; c->moments < history->count && history->at[c->moments].mark.size <= offset; c->moments++)
        bw_mark_time(&c->marks,
                     (bw_time_mark){history->at[c->moments].mark.seconds, c->to->out.position});
}

static bool copy_record(copier *c, int type, uint64_t offset, bw_error *error)
{
    bw_snapshot *s = c->from;
    const bool is_listed = c->listed < s->backlog.count && s->backlog.at[c->listed] == offset;
    if (is_listed)
        s->backlog.at[c->listed++] = c->to->out.position;
    if (type == BW_RECORD_BACKLOG && offset == s->start)
        return bw_snapshot_list_backlog(c->to, &s->backlog, error);
    const bool is_kept = type == BW_RECORD_MODEL || type == BW_RECORD_FINISHED ||
                         type == BW_RECORD_WITNESSES || is_listed ||
                         (offset >= s->start && type != BW_RECORD_COMMIT);
    return !is_kept || bw_log_append(c->to, (bw_record_type)type, s->log.payload.at,
                                     s->log.payload.count, error);
}

bool bw_snapshot_copy(bw_snapshot *s, bw_log_writer *log, bw_interrupt interrupt, bw_error *error)
{
    copier *c = calloc(1, sizeof *c);
    if (!c)
        return bw_fail_memory(error);
    c->from = s;
    c->to = log;
    bool ok = true;
    for (uint64_t offset = BW_FIRST_RECORD, start = offset; ok && offset < s->end; start = offset) {
        const int type = bw_snapshot_read(s, &offset, error);
        ok = type > 0 && copy_record(c, type, start, error) &&
             (!bw_is_due(&interrupt) || bw_fail(error, BW_SYSTEM_FAILURE, "interrupted"));
        move_marks(c, offset);
    }
    ok = ok && bw_snapshot_commit(log, &s->commit, s->options, &c->marks, error);
    free(c);
    return ok;
}
