#include "api/backlog.h"

#include <stdlib.h>

#include "api/census.h"
#include "core/base/error.h"
#include "io/run/box_codec.h"
#include "parallel/worker.h"

static bool read_record(bw_backlog *b, size_t index, bw_error *error)
{
    uint64_t offset = b->records.at[index];
    const int type = bw_log_read(&b->reader, &offset, error);
    return bw_holds_pending_boxes(type)
               ? bw_decode_boxes(&b->reader, type, &b->search->problem->shape, &b->boxes, error)
               : type >= 0 && bw_log_damaged(&b->reader, "it changed while it was in use", error);
}

/* A box goes back to the store of the worker that finishes it. So those stores must serve here, or
 * memory would grow by the whole backlog. */
static bw_store *fullest_store(bw_search *search)
{
    bw_store *best = &search->seeds;
    for (int i = 0; i < search->running; i++)
        if (search->workers[i]->store.free_count > best->free_count)
            best = &search->workers[i]->store;
    return best;
}

/* All of the record's boxes, or none if memory runs out. */
static bool load_record(bw_backlog *b)
{
    bw_search *search = b->search;
    const bw_shape *shape = &search->problem->shape;
    const size_t count = b->boxes.count / shape->bytes;
    bw_store *store = fullest_store(search);
    bw_ranked *entries = bw_allocate(count, sizeof *entries);
    const bool has_room = entries && bw_store_reserve(store, count) &&
                          (search->is_spreading ||
                           bw_deque_owner_reserve(&search->pool.deques[0], &search->budget, count));
    for (size_t i = 0; has_room && i < count; i++) {
        const bw_box *stored = (const bw_box *)(b->boxes.at + i * shape->bytes);
        entries[i] = (bw_ranked){INFINITY, bw_store_clone(store, shape, stored)};
        if (!search->is_spreading)
            bw_deque_owner_push(&search->pool.deques[0], &entries[i].box, 1);
    }
    const bool ok = has_room && (!search->is_spreading ||
                                 bw_coordinator_give(&search->coordinator, 0, entries, count));
    free(entries);
    return ok;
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
        if (!load_record(b)) {
            if (k == 0)
                bw_search_stop(search, BW_MEMORY_LIMIT);
            break;
        }
        b->sums.count = --b->records.count;
        search->stored = b->sums.count ? b->sums.at[b->sums.count - 1] : (bw_stock){0};
    }
    return true;
}

void bw_backlog_attach(bw_backlog *b, bw_search *search, int descriptor, char *path)
{
    b->search = search;
    b->reader.descriptor = descriptor;
    b->reader.path = path;
    b->reader.size = INT64_MAX;
    search->refill = refill;
    search->refill_context = b;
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
    bw_count_box(&b->search->stored, b->search->problem, box);
}

bool bw_backlog_add(void *backlog, uint64_t offset)
{
    bw_backlog *b = backlog;
    b->is_used = true;
    return BW_PUSH(b->sums, b->search->stored) && BW_PUSH(b->records, offset);
}

bool bw_backlog_visit(bw_backlog *b, bw_box_visitor *visit, void *context, bw_error *error)
{
    for (size_t i = 0; i < b->records.count; i++) {
        if (!read_record(b, i, error))
            return false;
        for (size_t at = 0; at < b->boxes.count; at += b->search->problem->shape.bytes)
            visit(context, (const bw_box *)(b->boxes.at + at));
    }
    return true;
}
