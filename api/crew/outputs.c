/* Each rank writes its own share of a run file and of a file of boxes. */
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "io/run/stretch.h"
#include "io/spool.h"

/* Where this rank's bytes go, and where those of all end. */
typedef struct {
    uint64_t start, mine, end;
} stretch;

/* The leader gives the position of its file, and the others the size of their spools. */
static stretch share_out(const bw_transport *t, uint64_t size)
{
    const uint64_t *sizes = t->gather(t->context, &size, sizeof size);
    stretch s = {sizes[BW_LEADER], 0, 0};
    for (int rank = 0; rank < t->ranks; rank++) {
        s.mine = rank == t->rank ? s.end : s.mine;
        s.end += sizes[rank];
    }
    return s;
}

static bool pour_records(bw_solver *solver, bw_error *error)
{
    const bw_transport *t = solver->crew->transport;
    bw_log_writer *log = solver->log;
    const bool leads = t->rank == BW_LEADER;
    if (!bw_anyone(t, !leads && log->out.position))
        return true;
    if (!bw_agree(t, !leads || bw_log_shut_gate(log, error), error))
        return false;
    const stretch s = share_out(t, log->out.position);
    return bw_agree(t, leads || bw_log_pour(log, &solver->crew->run_file, s.mine, error), error) &&
           bw_agree(t, !leads || bw_log_open_gate(log, s.end - s.start, error), error);
}

static bool pour_boxes(bw_solver *solver, bw_error *error)
{
    const bw_transport *t = solver->crew->transport;
    bw_outfile *out = bw_box_file_out(solver->delivery.file);
    const stretch s = share_out(t, out->position);
    return bw_agree(t,
                    t->rank == BW_LEADER
                        ? bw_outfile_move_to(out, s.end, error)
                        : bw_spool_pour(out, &solver->crew->box_file, s.mine, error),
                    error);
}

static bool deliver(void *context, const void *rows, size_t size, bw_error *error)
{
    bw_delivery *delivery = context;
    return bw_deliver(delivery, rows, size / sizeof(double) / delivery->columns, error);
}

static bool hand_in_rows(bw_crew *crew, size_t row_bytes, bw_error *error)
{
    const uint64_t size = crew->rows.position;
    char *rows = malloc(bw_part_size(size, row_bytes) + 1);
    bool ok = rows || bw_fail_memory(error);
    if (crew->has_lost_rows)
        ok = bw_fail(error, crew->rows_error.code, "%s", crew->rows_error.message);
    for (uint64_t done = 0, part; ok && done < size; done += part) {
        part = bw_part_size(size - done, row_bytes);
        if ((ok = bw_spool_read_at(&crew->rows, rows, part, done, error)))
            bw_hand_in(crew->transport, rows, part);
    }
    bw_hand_in(crew->transport, NULL, 0);
    free(rows);
    return ok && bw_outfile_move_to(&crew->rows, 0, error);
}

static bool funnel_rows(bw_solver *solver, bw_error *error)
{
    const bw_transport *t = solver->crew->transport;
    return bw_agree(
        t,
        t->rank == BW_LEADER
            ? bw_take_parts(t, deliver, &solver->delivery, error)
            : hand_in_rows(solver->crew, solver->delivery.columns * sizeof(double), error),
        error);
}

bool bw_crew_pour(bw_solver *solver, bool ok, bw_error *error)
{
    if (!solver->crew)
        return ok;
    return bw_crew_agree(solver, ok, error) && (!solver->log || pour_records(solver, error)) &&
           (solver->crew->is_funnelled ? funnel_rows(solver, error)
                                       : !solver->delivery.file || pour_boxes(solver, error));
}
