/* Threads that deliver at once lose no row, although the array of the first boxes moves. */
#include "api/solver/delivery.h"
#include "tests/support/test.h"

enum { SENDERS = 4, BLOCKS = 300, ROWS = 7, VARIABLES = 20, COLUMNS = 1 + 2 * VARIABLES };
enum { TOTAL = SENDERS * BLOCKS * ROWS };

typedef struct {
    bw_delivery *delivery;
    int first_number;
    bool ok;
} sender;

/* All the bounds of a row are its number. */
static void *send_blocks(void *context)
{
    sender *s = context;
    double rows[ROWS][COLUMNS];
    bw_error error;
    for (int block = 0; s->ok && block < BLOCKS; block++) {
        for (int row = 0; row < ROWS; row++)
            for (int column = 0; column < COLUMNS; column++)
                rows[row][column] = column ? s->first_number + block * ROWS + row : BW_CERTIFIED;
        s->ok = bw_deliver(s->delivery, (const double *)rows, ROWS, &error);
    }
    return NULL;
}

TEST(rows_delivered_at_once_are_all_kept_whole)
{
    bw_delivery delivery;
    bw_delivery_init(&delivery, VARIABLES);
    delivery.keeps_all = true;
    sender senders[SENDERS];
    pthread_t threads[SENDERS];
    for (int i = 0; i < SENDERS; i++) {
        senders[i] = (sender){&delivery, i * BLOCKS * ROWS, true};
        assert_int_equal(pthread_create(&threads[i], NULL, send_blocks, &senders[i]), 0);
    }
    for (int i = 0; i < SENDERS; i++) {
        pthread_join(threads[i], NULL);
        assert_true(senders[i].ok);
    }
    assert_int_equal(delivery.first.count, TOTAL * COLUMNS);
    bool is_seen[TOTAL] = {0};
    for (size_t i = 0; i < TOTAL; i++) {
        const double *row = delivery.first.at + i * COLUMNS;
        assert_true(row[0] == BW_CERTIFIED && row[1] >= 0 && row[1] < TOTAL);
        for (int column = 2; column < COLUMNS; column++)
            assert_true(row[column] == row[1]);
        assert_false(is_seen[(int)row[1]]);
        is_seen[(int)row[1]] = true;
    }
    bw_delivery_free(&delivery);
}

RUN_TESTS(CASE(rows_delivered_at_once_are_all_kept_whole))
