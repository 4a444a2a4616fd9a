#include "io/run/box_codec.h"

#include <stddef.h>

#include "core/base/error.h"

_Static_assert(BW_STAGE_FRESH == 3 && BW_STAGE_OPEN == 4 && BW_STAGE_HELD == 5 &&
                   BW_ROLE_ROOT == 1 && BW_ROLE_NEAR_OPTIMUM == 2 && BW_ROLE_INCUMBENT == 3 &&
                   BW_ROLE_UNRESOLVED == 4,
               "run files keep these numbers");

/* Where each stored byte of state is in a bw_box_state. New ones go at the end. A file that lacks
 * them gives zeros, so zero must mean that nothing is known. */
static const uint8_t state_bytes[] = {
    offsetof(bw_box_state, backoff[BW_BACKOFF_LINEAR]),
    offsetof(bw_box_state, backoff[BW_BACKOFF_SHAVING]),
    offsetof(bw_box_state, backoff[BW_BACKOFF_NEWTON]),
    offsetof(bw_box_state, generation),
    offsetof(bw_box_state, extra_splits),
    offsetof(bw_box_state, choice),
    offsetof(bw_box_state, choice) + 1,
    offsetof(bw_box_state, multi_backoff),
    offsetof(bw_box_state, role),
    offsetof(bw_box_state, far), /* its bit-fields, from the lowest bit up */
};

enum { STATE_BYTES_V1 = 8 };

typedef struct {
    uint32_t split, stage;
} stored_head;

/* The intervals, the live bits and the holes. */
static size_t body_bytes(const bw_shape *shape) { return shape->bytes - sizeof(bw_box); }

bool bw_encode_box(bw_bytes *payload, const bw_shape *shape, const bw_box *box)
{
    const uint32_t count = BW_COUNT(state_bytes);
    const size_t size = sizeof(stored_head) + count + body_bytes(shape);
    if ((!payload->count && !bw_bytes_add(payload, &count, sizeof count)) ||
        !BW_RESERVE(*payload, size))
        return false;
    char *end = mempcpy(payload->at + payload->count, &(stored_head){box->split, box->stage},
                        sizeof(stored_head));
#pragma GCC unroll 16
    for (size_t i = 0; i < count; i++)
        end[i] = ((const char *)&box->state)[state_bytes[i]];
    memcpy(end + count, box->x, body_bytes(shape));
    payload->count += size;
    return true;
}

/* Version 1 kept a finished box's role in the low byte of the choice. */
static void separate_role(bw_box *box)
{
    if (bw_box_is_finished(box) || box->stage == BW_STAGE_HELD) {
        box->state.role = (uint8_t)box->state.choice;
        box->state.choice = 0;
    }
}

static bool is_valid_box(const bw_shape *shape, const bw_box *box)
{
    bool is_valid = true;
    for (size_t v = 0; v < shape->variables; v++)
        is_valid &= bw_holds_a_real(box->x[v]);
    if (is_valid && box->stage == BW_STAGE_OPEN)
        is_valid = nextafter(bw_lo(box->x[box->split]), INFINITY) < box->x[box->split].hi ||
                   bw_width(box->x[box->split]) >= 1;
    return is_valid && (shape->comparisons % 64 == 0 ||
                        !(bw_box_live(shape, box)[shape->words - 1] >> shape->comparisons % 64));
}

static bool decode_box(const char *stored, size_t count, const bw_shape *shape, bw_box *box)
{
    stored_head head;
    memcpy(&head, stored, sizeof head);
    *box = (bw_box){.split = head.split, .stage = (uint16_t)head.stage};
    for (size_t i = 0; i < count && i < BW_COUNT(state_bytes); i++)
        ((char *)&box->state)[state_bytes[i]] = stored[sizeof head + i];
    memcpy(box->x, stored + sizeof head + count, body_bytes(shape));
    return head.stage < BW_STAGE_EMPTY && head.split < shape->variables && is_valid_box(shape, box);
}

bool bw_decode_boxes(const bw_log_reader *reader, int record_type, const bw_shape *shape,
                     bw_bytes *boxes, bw_error *error)
{
    const char *at = reader->payload.at, *end = at + reader->payload.count;
    const bool is_v1 = record_type == BW_RECORD_PENDING_V1;
    uint32_t count = STATE_BYTES_V1;
    if (!is_v1 && reader->payload.count >= sizeof count) {
        memcpy(&count, at, sizeof count);
        at += sizeof count;
    }
    const size_t size = sizeof(stored_head) + count + body_bytes(shape);
    bool is_valid = (size_t)(end - at) % size == 0;
    boxes->count = 0;
    if (!BW_RESERVE(*boxes, (size_t)(end - at) / size * shape->bytes + 1))
        return bw_fail_memory(error);
    for (; is_valid && at < end; at += size, boxes->count += shape->bytes) {
        bw_box *box = (bw_box *)(boxes->at + boxes->count);
        is_valid = decode_box(at, count, shape, box);
        if (is_v1)
            separate_role(box);
    }
    return is_valid || bw_log_damaged(reader, "a pending box makes no sense", error);
}
