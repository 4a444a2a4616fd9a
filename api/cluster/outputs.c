#include "api/cluster/outputs.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "io/run/gate.h"
#include "io/spool.h"

/* Where this rank's bytes go, and where those of all end. */
typedef struct {
    uint64_t start, mine, end;
} extent;

/* The leader gives the position of its file, and the others the size of their spools. */
static extent share_out(const bw_transport *t, uint64_t size)
{
    const uint64_t *sizes = t->gather(t->context, &size, sizeof size);
    extent s = {sizes[BW_LEADER], 0, 0};
    for (int rank = 0; rank < t->ranks; rank++) {
        s.mine = rank == t->rank ? s.end : s.mine;
        s.end += sizes[rank];
    }
    return s;
}

static bool flush_records(bw_run *run, bw_error *error)
{
    const bw_transport *t = bw_rank_of(run)->transport;
    bw_log_writer *log = run->log;
    const bool leads = t->rank == BW_LEADER;
    if (!bw_anyone(t, !leads && log->out.position))
        return true;
    if (!bw_agree(t, !leads || bw_log_shut_gate(log, error), error))
        return false;
    const extent s = share_out(t, log->out.position);
    return bw_agree(t, leads || bw_log_copy_out(log, &bw_rank_of(run)->run_file, s.mine, error),
                    error) &&
           bw_agree(t, !leads || bw_log_open_gate(log, s.end - s.start, error), error);
}

static bool flush_boxes(bw_run *run, bw_error *error)
{
    const bw_transport *t = bw_rank_of(run)->transport;
    bw_outfile *out = bw_box_file_out(run->delivery.file);
    const extent s = share_out(t, out->position);
    return bw_agree(t,
                    t->rank == BW_LEADER
                        ? bw_outfile_move_to(out, s.end, error)
                        : bw_spool_copy_out(out, &bw_rank_of(run)->box_file, s.mine, error),
                    error);
}

static bool deliver(void *context, const void *rows, size_t size, bw_error *error)
{
    bw_delivery *delivery = context;
    return bw_deliver(delivery, rows, size / sizeof(double) / delivery->columns, error);
}

static bool hand_in_rows(bw_rank *rank, size_t row_bytes, bw_error *error)
{
    const uint64_t size = rank->rows.position;
    char *rows = malloc(bw_part_size(size, row_bytes) + 1);
    bool ok = rows || bw_fail_memory(error);
    if (rank->has_lost_rows)
        ok = bw_fail(error, rank->rows_error.code, "%s", rank->rows_error.message);
    for (uint64_t done = 0, part; ok && done < size; done += part) {
        part = bw_part_size(size - done, row_bytes);
        if ((ok = bw_spool_read_at(&rank->rows, rows, part, done, error)))
            bw_hand_in(rank->transport, rows, part);
    }
    bw_hand_in(rank->transport, NULL, 0);
    free(rows);
    return ok && bw_outfile_move_to(&rank->rows, 0, error);
}

static bool funnel_rows(bw_run *run, bw_error *error)
{
    const bw_transport *t = bw_rank_of(run)->transport;
    return bw_agree(
        t,
        t->rank == BW_LEADER
            ? bw_take_parts(t, deliver, &run->delivery, error)
            : hand_in_rows(bw_rank_of(run), run->delivery.columns * sizeof(double), error),
        error);
}

bool bw_ranks_flush(bw_run *run, bool ok, bw_error *error)
{
    return bw_agree(bw_rank_of(run)->transport, ok, error) &&
           (!run->log || flush_records(run, error)) &&
           (bw_rank_of(run)->is_funnelled ? funnel_rows(run, error)
                                          : !run->delivery.file || flush_boxes(run, error));
}
