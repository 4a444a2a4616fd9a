#include "parallel/outbox.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/rounding.h"
#include "parallel/stats.h"

bool bw_outbox_init(bw_outbox *outbox, const bw_problem *problem, bw_sink sink)
{
    enum { BLOCK_BYTES = 1 << 17 }; /* few system calls, yet within the second-level cache */
    size_t row_bytes = (1 + 2 * problem->stated) * sizeof(double);
    *outbox = (bw_outbox){sink, problem->stated, problem, .capacity = BLOCK_BYTES / row_bytes + 1};
    outbox->rows = malloc(outbox->capacity * row_bytes);
    return outbox->rows != NULL;
}

void bw_outbox_free(bw_outbox *outbox) { free(outbox->rows); }

void bw_outbox_flush(bw_outbox *outbox)
{
    if (outbox->count && !outbox->failed) {
        bw_rounding saved = bw_round_nearest();
        bw_tally_rows(&outbox->tally, outbox->problem, outbox->rows, outbox->count);
        const double began = bw_now();
        outbox->failed =
            !outbox->sink.accept(outbox->sink.context, outbox->rows, outbox->count, &outbox->error);
        bw_charge(&outbox->seconds, began);
        bw_round_restore(saved);
    }
    outbox->count = 0;
}

void bw_tally_rows(bw_tally *tally, const bw_problem *problem, const double *rows, size_t count)
{
    const size_t variables = problem->stated;
    double volumes[BW_KIND_COUNT] = {0};
    for (; count--; rows += 1 + 2 * variables) {
        double volume = 1;
        for (size_t v = 0; v < variables; v++)
            volume *= problem->discrete_of[v] ? 1 : rows[2 + 2 * v] - rows[1 + 2 * v];
        volumes[(int)rows[0]] += bw_max(volume, 0); /* a flat box has none, even if unbounded */
        tally->boxes[(int)rows[0]]++;
    }
    for (int kind = 0; kind < BW_KIND_COUNT; kind++)
        tally->volume[kind] += volumes[kind];
}

void bw_tally_add(bw_tally *sum, const bw_tally *part)
{
    for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
        sum->boxes[kind] += part->boxes[kind];
        sum->volume[kind] += part->volume[kind];
    }
    sum->nodes += part->nodes;
}
