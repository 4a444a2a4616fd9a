#include "parallel/outbox.h"

#include <stdlib.h>

#include "core/base/rounding.h"

bool bw_outbox_init(bw_outbox *outbox, size_t variables, bw_sink sink)
{
    enum { BLOCK_BYTES = 1 << 17 }; /* few system calls, yet within the second-level cache */
    const size_t row_bytes = (1 + 2 * variables) * sizeof(double);
    *outbox = (bw_outbox){sink, variables, .capacity = BLOCK_BYTES / row_bytes + 1};
    outbox->rows = malloc(outbox->capacity * row_bytes);
    return outbox->rows != NULL;
}

void bw_outbox_free(bw_outbox *outbox) { free(outbox->rows); }

void bw_outbox_flush(bw_outbox *outbox)
{
    if (outbox->count && !outbox->failed) {
        const bw_rounding saved = bw_round_nearest();
        outbox->failed =
            !outbox->sink.accept(outbox->sink.context, outbox->rows, outbox->count, &outbox->error);
        bw_round_restore(saved);
    }
    outbox->count = 0;
}
