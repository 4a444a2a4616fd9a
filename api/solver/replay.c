#include "api/solver/replay.h"

#include <stdlib.h>

#include "api/kinds/kind.h"
#include "api/solver/disk.h"
#include "api/solver/ending.h"
#include "core/base/error.h"

typedef struct {
    bw_run *run;
    bw_recorder *recorder;
    bw_box *spare;
    bw_snapshot_writer reopened; /* the boxes that a refinement leaves in the new file */
    double stopped_at;
} replay;

/* With a variable for the objective, every finished box is held back, so the file has no rows. */
static bool can_have_rows(const bw_run *run)
{
    return run->problem.stated == run->problem.shape.variables;
}

static bool has_enough_in_memory(bw_run *run)
{
    enum { FOR_AN_EXPORT = 1 << 22 };
    return atomic_load(&run->search.budget.used) >
           (run->is_export ? FOR_AN_EXPORT : run->search.plan.memory_limit / 4);
}

static bool must_reopen(const bw_run *run, const bw_box *box)
{
    return bw_run_goal(run)->must_reopen(&run->problem, &run->options.strategy, box);
}

static bool take_box(replay *r, const bw_box *box, bw_error *error)
{
    bw_run *run = r->run;
    if (!can_have_rows(run) && box->stage == BW_STAGE_CERTIFIED)
        return bw_log_damaged(&run->source->log, "its boxes do not fit its model", error);
    /* Boxes that were pending are the coarsest, so they come first, as far as they fit. */
    const bool is_due =
        !bw_box_is_finished(box) && box->stage != BW_STAGE_HELD && !has_enough_in_memory(run);
    if (r->recorder->is_refining && must_reopen(run, box)) {
        memmove(r->spare, box, run->problem.shape.bytes);
        r->spare->stage = BW_STAGE_FRESH;
        r->spare->state.role = BW_NO_ROLE;
        r->spare->state.far.strikes = 0;
        box = r->spare;
    }
    if (!r->recorder->is_refining || bw_run_goal(run)->needs_whole_frontier || is_due ||
        box->stage == BW_STAGE_HELD)
        return bw_search_seed(&run->search, box) || bw_fail_memory(error);
    bw_backlog_count(&r->recorder->backlog, box);
    bw_snapshot_add(&r->reopened, box);
    return !r->reopened.failed ||
           bw_fail(error, r->reopened.error.code, "%s", r->reopened.error.message);
}

/* A file that is soon read gives its result even after a stop. */
static bool go_on(replay *r, bw_error *error)
{
    const double grace = 0.2;
    r->stopped_at = bw_run_must_stop(r->run) ? bw_min(bw_now(), r->stopped_at) : INFINITY;
    return bw_now() < r->stopped_at + grace ||
           bw_fail(error, BW_INTERRUPTED, "stopped while reading %s, which is unchanged",
                   r->run->source->log.path);
}

static bool replay_pending(void *context, uint64_t offset, const char *boxes, size_t size,
                           bw_error *error)
{
    replay *r = context;
    bw_run *run = r->run;
    const size_t bytes = run->problem.shape.bytes;
    bool stays = !bw_run_goal(run)->needs_whole_frontier && !r->recorder->is_refining &&
                 has_enough_in_memory(run);
    for (size_t at = 0; at < size; at += bytes)
        stays &= ((const bw_box *)(boxes + at))->stage != BW_STAGE_HELD;
    for (size_t at = 0; stays && at < size; at += bytes)
        bw_backlog_count(&r->recorder->backlog, (const bw_box *)(boxes + at));
    if (stays && size)
        return bw_backlog_add(&r->recorder->backlog, offset) || bw_fail_memory(error);
    if (offset < run->source->start && !r->recorder->is_refining)
        r->recorder->waste += size; /* it was listed, and the next snapshot will not list it */
    bool ok = go_on(r, error);
    for (size_t at = 0; ok && at < size; at += bytes)
        ok = take_box(r, (const bw_box *)(boxes + at), error);
    return ok;
}

/* Moves the rows that are too wide back into the search, and copies the rest to the new file. */
static bool reopen_rows(replay *r, double *rows, size_t *count, bw_error *error)
{
    bw_run *run = r->run;
    const size_t columns = run->delivery.columns;
    size_t kept = 0;
    for (const double *row = rows; row < rows + *count * columns; row += columns) {
        bw_initial_box(&run->problem, r->spare);
        bw_box_from_result(&run->problem, r->spare, row);
        r->spare->stage = (uint16_t)row[0];
        if (!must_reopen(run, r->spare))
            memmove(rows + kept++ * columns, row, columns * sizeof *row);
        else if (!take_box(r, r->spare, error))
            return false;
    }
    *count = kept;
    return (!kept || bw_log_append(run->log, BW_RECORD_FINISHED, rows,
                                   kept * columns * sizeof *rows, error)) &&
           (bw_disk_room(run) > 0 ||
            bw_fail(error, BW_SYSTEM_FAILURE,
                    "the disk limit leaves no room to refine %s, which is unchanged",
                    run->source->log.path));
}

static bool replay_finished(void *context, double *rows, size_t count, bw_error *error)
{
    replay *r = context;
    if (!can_have_rows(r->run))
        return bw_log_damaged(&r->run->source->log, "its boxes do not fit its model", error);
    if (!go_on(r, error) || (r->recorder->is_refining && !reopen_rows(r, rows, &count, error)))
        return false;
    if (!bw_search_recall(&r->run->search, rows, count))
        return bw_fail_memory(error);
    return !count || bw_deliver(&r->run->delivery, rows, count, error);
}

/* A refinement reopens boxes, so the notes no longer speak of all that is finished. */
static void replay_notes(void *context, const char *bytes, size_t size)
{
    const replay *r = context;
    bw_frontier *frontier = r->run->search.frontier;
    if (r->run->kind->restore_notes)
        r->run->kind->restore_notes(r->run, bytes, size);
    if (frontier->kind->restore_notes)
        frontier->kind->restore_notes(frontier, bytes, r->recorder->is_refining ? 0 : size);
}

static bool replay_witnesses(void *context, const char *bytes, size_t size, bw_error *error)
{
    const replay *r = context;
    const bw_delivery *delivery = &r->run->delivery;
    if (delivery->take_witnesses)
        delivery->take_witnesses(delivery->context, (const double *)bytes, size / sizeof(double));
    return !r->recorder->is_refining ||
           bw_log_append(r->run->log, BW_RECORD_WITNESSES, bytes, size, error);
}

/* Refining takes finished boxes back, which an append-only file cannot do, so it writes a new
 * one. Either way the old file is not touched before all of it has been read. */
bool bw_replay(bw_recorder *recorder, bw_error *error)
{
    bw_run *run = recorder->run;
    bw_snapshot *source = run->source;
    const bw_shape *shape = &run->problem.shape;
    if (recorder->is_refining && !bw_record_over_source(recorder, error))
        return false;
    bw_backlog_attach(&recorder->backlog, &run->search,
                      run->log ? run->log->out.descriptor : source->log.descriptor,
                      source->log.path);
    replay r = {run, recorder, bw_allocate(1, shape->bytes),
                .reopened = {run->log, shape, bw_backlog_add, .context = &recorder->backlog},
                INFINITY};
    replay_notes(&r, NULL, 0); /* in case the snapshot has none */
    const bw_snapshot_visitor visitor = {replay_finished, replay_pending, replay_notes, &r,
                                         replay_witnesses};
    bool ok = r.spare ? bw_snapshot_visit(source, shape, visitor, error) : bw_fail_memory(error);
    ok &= bw_snapshot_finish(&r.reopened, ok ? error : NULL);
    free(r.spare);
    recorder->stored_before = run->search.stored.total.boxes;
    return ok &&
           (run->is_export || recorder->is_refining || bw_record_after_source(recorder, error));
}

static bool deliver_again(void *delivery, double *rows, size_t count, bw_error *error)
{
    return bw_deliver(delivery, rows, count, error);
}

bool bw_export_again(bw_recorder *recorder, bw_error *error)
{
    bw_run *run = recorder->run;
    atomic_store(&run->delivery.has_enough, true);
    const bw_snapshot_visitor visitor = {deliver_again, .context = &run->delivery};
    return bw_snapshot_visit(run->source, &run->problem.shape, visitor, error) &&
           bw_deliver_last_boxes(run, &recorder->backlog, error);
}
