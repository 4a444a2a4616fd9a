#include "parallel/outbox.h"

#include <stdlib.h>

#include "core/base/rounding.h"

bool bw_outbox_init(bw_outbox *outbox, const bw_problem *problem, bw_sink sink)
{
    enum { BLOCK_BYTES = 1 << 17 }; /* few system calls, yet within the second-level cache */
    const size_t row_bytes = (1 + 2 * problem->stated) * sizeof(double);
    *outbox = (bw_outbox){sink, problem->stated, problem->unused,
                          .capacity = BLOCK_BYTES / row_bytes + 1};
    outbox->rows = malloc(outbox->capacity * row_bytes);
    return outbox->rows != NULL;
}

void bw_outbox_free(bw_outbox *outbox) { free(outbox->rows); }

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
        outbox->failed =
            !outbox->sink.accept(outbox->sink.context, outbox->rows, outbox->count, &outbox->error);
        bw_round_restore(saved);
    }
    outbox->count = 0;
}
