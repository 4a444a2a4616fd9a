#include "api/solver/increments.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "io/run/box_codec.h"

void bw_increments_free(bw_increments *increments)
{
    for (size_t i = 0; i < increments->deques.count; i++)
        free(increments->deques.at[i].records.at);
    free(increments->deques.at);
}

static int64_t boxes_a_record(const bw_shape *shape)
{
    return (int64_t)(BW_RECORD_BYTES / shape->bytes) + 1;
}

static int64_t place_past(const bw_saved_boxes *saved, int64_t length)
{
    return saved->first + length * (int64_t)saved->records.count;
}

/* Keeps the records that lie within `kept`, and returns how many others there were. */
static size_t forget_changed(bw_saved_boxes *saved, bw_deque_range kept, int64_t length)
{
    bw_offsets *records = &saved->records;
    const size_t before = records->count;
    while (records->count && place_past(saved, length) > kept.past)
        records->count--;
    size_t gone = 0;
    for (; gone < records->count && saved->first < kept.first; gone++)
        saved->first += length;
    records->count -= gone;
    if (records->count)
        memmove(records->at, records->at + gone, records->count * sizeof *records->at);
    else
        saved->first = kept.first;
    return before - records->count;
}

typedef struct {
    const bw_shape *shape;
    bw_bytes payload;
    bool failed;
} encoder;

static void encode(void *context, const bw_box *box)
{
    encoder *e = context;
    e->failed |= !bw_encode_box(&e->payload, e->shape, box);
}

static bool write_whole_records(bw_saved_boxes *saved, bw_deque *deque, encoder *e,
                                bw_log_writer *log, bw_error *error)
{
    const int64_t length = boxes_a_record(e->shape), past = bw_deque_paused_range(deque).past;
    for (int64_t at; (at = place_past(saved, length)) + length <= past;) {
        e->payload.count = 0;
        bw_deque_paused_visit(deque, (bw_deque_range){at, at + length}, encode, e);
        if (e->failed || !BW_PUSH(saved->records, log->out.position))
            return bw_fail_memory(error);
        if (!bw_log_append(log, BW_RECORD_PENDING, e->payload.at, e->payload.count, error))
            return false;
    }
    return true;
}

static int compare_offsets(const void *a, const void *b)
{
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

bool bw_increments_update(bw_increments *increments, bw_search *search, bw_log_writer *log,
                          bw_offsets *listed, bw_error *error)
{
    bw_frontier *frontier = search->frontier;
    encoder e = {.shape = &search->task.problem->shape};
    const int64_t length = boxes_a_record(e.shape);
    const uint64_t before = log->out.position;
    increments->dropped = 0;
    bool ok = true;
    bw_deque *deque;
    for (size_t i = 0; ok && (deque = frontier->kind->deque(frontier, i)); i++) {
        if (i == increments->deques.count && !BW_PUSH(increments->deques, (bw_saved_boxes){0})) {
            ok = bw_fail_memory(error);
            break;
        }
        bw_saved_boxes *saved = &increments->deques.at[i];
        increments->dropped +=
            BW_RECORD_BYTES * forget_changed(saved, bw_deque_paused_unchanged(deque), length);
        ok = write_whole_records(saved, deque, &e, log, error);
        for (size_t k = 0; ok && k < saved->records.count; k++)
            ok = BW_PUSH(*listed, saved->records.at[k]) || bw_fail_memory(error);
    }
    free(e.payload.at);
    increments->added = log->out.position - before;
    if (listed->count)
        qsort(listed->at, listed->count, sizeof *listed->at, compare_offsets);
    return ok;
}

void bw_increments_visit_rest(const bw_increments *increments, bw_search *search,
                              bw_box_visitor *visit, void *context)
{
    const int64_t length = boxes_a_record(&search->task.problem->shape);
    bw_deque *deque;
    for (size_t i = 0; (deque = search->frontier->kind->deque(search->frontier, i)); i++) {
        const bw_saved_boxes *saved = &increments->deques.at[i];
        const bw_deque_range all = bw_deque_paused_range(deque);
        bw_deque_paused_visit(deque, (bw_deque_range){all.first, saved->first}, visit, context);
        bw_deque_paused_visit(deque, (bw_deque_range){place_past(saved, length), all.past}, visit,
                              context);
    }
}

void bw_increments_move(bw_increments *increments, const bw_offsets *listed, const uint64_t *moved)
{
    for (size_t i = 0; i < increments->deques.count; i++) {
        const bw_offsets *records = &increments->deques.at[i].records;
        for (size_t k = 0; k < records->count; k++) {
            const uint64_t *entry = bsearch(&records->at[k], listed->at, listed->count,
                                            sizeof *listed->at, compare_offsets);
            records->at[k] = entry ? moved[entry - listed->at] : 0;
        }
    }
}
