#include "parallel/outbox.h"

#include <stdlib.h>

#include "core/base/rounding.h"

bool bw_outbox_init(bw_outbox *outbox, const bw_problem *problem, bw_sink sink)
{
    enum { BLOCK_BYTES = 1 << 17 }; /* few system calls, yet within the second-level cache */
    const size_t row_bytes = (1 + 2 * problem->stated) * sizeof(double),
                 length = sink.accept_witnesses ? bw_witness_entry_length(problem) : 0;
    *outbox = (bw_outbox){sink,
                          problem->stated,
                          problem->unused,
                          .capacity = BLOCK_BYTES / (row_bytes + length * sizeof(double)) + 1,
                          .problem = problem,
                          .witness_length = length};
    return (outbox->rows = malloc(outbox->capacity * row_bytes)) &&
           (!length || (outbox->witnesses = malloc(outbox->capacity * length * sizeof(double))));
}

void bw_outbox_free(bw_outbox *outbox)
{
    free(outbox->rows);
    free(outbox->witnesses);
}

static bool send(bw_outbox *outbox)
{
    const bw_sink *sink = &outbox->sink;
    const size_t bytes = outbox->witness_count * outbox->witness_length * sizeof(double);
    return (!bytes ||
            sink->accept_witnesses(sink->context, outbox->witnesses, bytes, &outbox->error)) &&
           sink->accept(sink->context, outbox->rows, outbox->count, &outbox->error);
}

void bw_outbox_flush(bw_outbox *outbox)
{
    for (size_t i = 0; i < outbox->unused.count; i++) {
        const bw_unused *unused = &outbox->unused.at[i];
        double *bounds = outbox->rows + 1 + 2 * (size_t)unused->variable;
        for (size_t k = 0; k < outbox->count; k++, bounds += 1 + 2 * outbox->variables) {
            bounds[0] = 0.0 - unused->domain.neg_lo;
            bounds[1] = 0.0 + unused->domain.hi;
        }
    }
    if (outbox->count && !outbox->failed) {
        const bw_rounding saved = bw_round_nearest();
        outbox->failed = !send(outbox);
        bw_round_restore(saved);
    }
    outbox->count = outbox->witness_count = 0;
}
