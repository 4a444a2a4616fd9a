/* Collects boxes as rows, and sends them on in blocks. */
#ifndef BW_OUTBOX_H
#define BW_OUTBOX_H

#include "core/problem/witnesses.h"

/* Takes rows as bw_box_callback describes them. Workers call it at the same time, under rounding
 * to nearest. */
typedef struct {
    bool (*accept)(void *context, const double *rows, size_t count, bw_error *error);
    void *context;
    /* Optional: takes the entries of core/problem/witnesses.h, just before their rows. */
    bool (*accept_witnesses)(void *context, const double *entries, size_t bytes, bw_error *error);
} bw_sink;

typedef struct {
    bw_sink sink;
    size_t variables; /* of a row: the first so many of a box */
    bw_unused_list unused;
    double *rows;
    size_t count, capacity;
    const bw_problem *problem;
    double *witnesses; /* NULL unless there are any, and the sink takes them */
    size_t witness_length, witness_count;
    bool failed;
    bw_error error;
} bw_outbox;

bool bw_outbox_init(bw_outbox *outbox, const bw_problem *problem, bw_sink sink);
void bw_outbox_free(bw_outbox *outbox);

/* After a failure, rows are dropped, and `failed` stays set. */
void bw_outbox_flush(bw_outbox *outbox);

static inline void bw_outbox_put(bw_outbox *outbox, const bw_box *box, bw_kind kind)
{
    const size_t variables = outbox->variables;
    double *row = outbox->rows + outbox->count * (1 + 2 * variables);
    row[0] = kind;
    for (size_t v = 0; v < variables; v++) {
        /* Both bounds at once. The sum turns -0 into 0. */
        double __attribute__((vector_size(sizeof(bw_interval)))) x, zero = {0, 0}, signs = {-1, 1};
        memcpy(&x, &box->x[v], sizeof x);
        x = x * signs + zero;
        memcpy(row + 1 + 2 * v, &x, sizeof x);
    }
    if (outbox->witnesses && kind <= BW_CERTIFIED)
        outbox->witness_count += bw_write_witness_entry(
            outbox->problem, box, row,
            outbox->witnesses + outbox->witness_count * outbox->witness_length);
    if (++outbox->count == outbox->capacity)
        bw_outbox_flush(outbox);
}

#endif
