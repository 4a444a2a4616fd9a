/* Pending boxes in a run file: every member comes back, also from records of another age. */
#include "io/run/box_codec.h"
#include "tests/support/test.h"

enum { HEAD = 8, COUNT = 4 };

static bw_box *make_box(const bw_shape *shape)
{
    bw_box *box = bw_allocate(1, shape->bytes);
    *box = (bw_box){.split = 1,
                    .stage = BW_STAGE_OPEN,
                    .state = {{0x0102}, {3, 4, 5}, {6}, 7, 8, 9, {2, 1, 0, 5}}};
    box->x[0] = bw_between(-INFINITY, 0.1);
    box->x[1] = bw_between(2, 3);
    bw_box_wake_all(shape, box);
    return box;
}

/* Returns NULL if it is refused. */
static bw_box *decode(bw_bytes payload, int type, const bw_shape *shape)
{
    bw_bytes boxes = {0};
    if (bw_decode_boxes(&(bw_log_reader){.path = "", .payload = payload}, type, shape, &boxes,
                        NULL)) {
        assert_int_equal(boxes.count, shape->bytes);
        return (bw_box *)boxes.at;
    }
    free(boxes.at);
    return NULL;
}

/* The record with this many bytes of state; those that it did not have are 0xff. */
static bw_bytes with_state_bytes(bw_bytes record, uint32_t count)
{
    uint32_t had;
    memcpy(&had, record.at, COUNT);
    bw_bytes other = {0};
    bw_bytes_add(&other, &count, COUNT);
    bw_bytes_add(&other, record.at + COUNT, HEAD);
    for (size_t i = 0; i < count; i++)
        bw_bytes_add(&other, i < had ? record.at + COUNT + HEAD + i : "\xff", 1);
    bw_bytes_add(&other, record.at + COUNT + HEAD + had, record.count - COUNT - HEAD - had);
    return other;
}

TEST(state_that_a_record_lacks_is_zero_and_unknown_state_is_passed_over)
{
    const bw_shape shape = bw_shape_of(2, 70);
    bw_box *box = make_box(&shape);
    bw_bytes record = {0};
    assert_true(bw_encode_box(&record, &shape, box));
    static const uint32_t counts[] = {10, 40, 9, 0};
    for (size_t i = 0; i < BW_COUNT(counts); i++) {
        const bw_bytes other = with_state_bytes(record, counts[i]);
        bw_box *back = decode(other, BW_RECORD_PENDING, &shape);
        if (counts[i] == 9)
            memset(&box->state.far, 0, sizeof box->state.far);
        if (!counts[i])
            memset(&box->state, 0, sizeof box->state);
        assert_non_null(back);
        assert_memory_equal(back, box, shape.bytes);
        free(back);
        free(other.at);
    }
    record.count--;
    assert_null(decode(record, BW_RECORD_PENDING, &shape));
    free(record.at);
    free(box);
}

TEST(version_1_kept_the_role_and_the_choice_in_one_byte)
{
    const bw_shape shape = bw_shape_of(2, 1);
    bw_box *box = make_box(&shape);
    box->state.choice = BW_ROLE_INCUMBENT;
    for (box->stage = BW_STAGE_OPEN; box->stage <= BW_STAGE_HELD; box->stage++) {
        bw_bytes record = {0};
        assert_true(bw_encode_box(&record, &shape, box));
        const bw_bytes old = with_state_bytes(record, 8);
        bw_box *back =
            decode((bw_bytes){old.at + COUNT, old.count - COUNT, 0}, BW_RECORD_PENDING_V1, &shape);
        assert_non_null(back);
        const bool is_held = box->stage == BW_STAGE_HELD;
        assert_int_equal(back->state.role, is_held ? BW_ROLE_INCUMBENT : BW_NO_ROLE);
        assert_int_equal(back->state.choice, is_held ? 0 : box->state.choice);
        assert_int_equal(back->state.multi_backoff, 6);
        free(back);
        free(old.at);
        free(record.at);
    }
    free(box);
}

RUN_TESTS(CASE(state_that_a_record_lacks_is_zero_and_unknown_state_is_passed_over),
          CASE(version_1_kept_the_role_and_the_choice_in_one_byte))
