#include "api/solver/backlog.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "io/run/box_codec.h"
#include "parallel/summary.h"

static bool read_record(bw_backlog *b, size_t index, bw_error *error)
{
    uint64_t offset = b->records.at[index];
    const int type = bw_log_read(&b->reader, &offset, error);
    return bw_holds_pending_boxes(type)
               ? bw_decode_boxes(&b->reader, type, &b->search->task.problem->shape, &b->boxes,
                                 error)
               : type >= 0 && bw_log_damaged(&b->reader, "it changed while it was in use", error);
}

/* Enough for a while, so that the workers seldom wait for the last boxes of a portion. */
static bool refill(void *context, bw_error *error)
{
    enum { RECORDS_FOR_A_WORKER = 4 };
    bw_backlog *b = context;
    bw_search *search = b->search;
    const size_t fit = search->plan.memory_limit / (8 * (size_t)BW_RECORD_BYTES),
                 most = RECORDS_FOR_A_WORKER * (size_t)search->running;
    for (size_t k = 0; b->records.count && (k == 0 || (k < fit && k < most)); k++) {
        if (!read_record(b, b->records.count - 1, error))
            return false;
        if (!bw_search_load(search, b->boxes.at,
                            b->boxes.count / search->task.problem->shape.bytes)) {
            if (k == 0)
                bw_search_stop(search, BW_MEMORY_LIMIT);
            break;
        }
        b->sums.count = --b->records.count;
        search->stored.total =
            b->sums.count ? b->sums.at[b->sums.count - 1] : (bw_pending_total){0};
    }
    return true;
}

void bw_backlog_attach(bw_backlog *b, bw_search *search, int descriptor, char *path)
{
    b->search = search;
    b->reader.descriptor = descriptor;
    b->reader.path = path;
    b->reader.size = INT64_MAX;
    search->stored.refill = refill;
    search->stored.context = b;
}

void bw_backlog_free(bw_backlog *b)
{
    free(b->boxes.at);
    free(b->reader.payload.at);
    free(b->records.at);
    free(b->sums.at);
}

void bw_backlog_count(bw_backlog *b, const bw_box *box)
{
    bw_count_pending(&b->search->stored.total, &b->search->task, box);
    bw_hull_add_stored(&b->search->hull, box);
}

bool bw_backlog_add(void *backlog, uint64_t offset)
{
    bw_backlog *b = backlog;
    b->is_used = true;
    return BW_PUSH(b->sums, b->search->stored.total) && BW_PUSH(b->records, offset);
}

bool bw_backlog_visit(bw_backlog *b, bw_box_visitor *visit, void *context, bw_error *error)
{
    for (size_t i = 0; i < b->records.count; i++) {
        if (!read_record(b, i, error))
            return false;
        for (size_t at = 0; at < b->boxes.count; at += b->search->task.problem->shape.bytes)
            visit(context, (const bw_box *)(b->boxes.at + at));
    }
    return true;
}
