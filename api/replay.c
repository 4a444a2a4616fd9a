/* Reading a run file's last snapshot into a solver, and refining it on the way. */
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "parallel/machine/machine.h"

typedef struct {
    bw_solver *solver;
    bw_box *spare;
    bw_snapshot_writer reopened; /* the boxes that a refinement leaves in the new file */
    double stopped_at;
} replay;

/* Samples and the bounds of an optimum are judged by all the pending boxes. */
static bool may_keep_backlog(const bw_solver *solver)
{
    return !solver->forms.epigraph && !solver->options.samples;
}

static bool has_enough_in_memory(bw_solver *solver)
{
    enum { FOR_AN_EXPORT = 1 << 22 };
    return atomic_load(&solver->search.budget.used) >
           (solver->is_export ? FOR_AN_EXPORT : solver->search.plan.memory_limit / 4);
}

/* Whether a finished box is too wide for the smaller eps or gap. */
static bool is_too_wide(const bw_solver *solver, const bw_box *box)
{
    const bw_strategy *strategy = &solver->options.strategy;
    if (solver->forms.epigraph)
        return box->stage != BW_STAGE_OPEN && box->state.role == BW_ROLE_NEAR_OPTIMUM;
    if (!bw_box_is_finished(box) || (box->stage == BW_STAGE_INNER && !strategy->is_sampling))
        return false;
    const bool may_stay_wide = box->stage == BW_STAGE_CERTIFIED && !strategy->is_sampling;
    for (size_t v = 0; v < solver->problem.shape.variables; v++)
        if (bw_can_split(box->x[v],
                         may_stay_wide ? bw_max(strategy->eps, strategy->eps_max) : strategy->eps))
            return true;
    return false;
}

static bool take_box(replay *r, const bw_box *box, bw_error *error)
{
    bw_solver *solver = r->solver;
    /* It would be written back as a finished row, which a run with an objective never has. */
    if (solver->forms.epigraph && box->stage == BW_STAGE_CERTIFIED)
        return bw_log_damaged(&solver->source->log, "its boxes do not fit its model", error);
    if (solver->is_refining && is_too_wide(solver, box)) {
        memmove(r->spare, box, solver->problem.shape.bytes);
        r->spare->stage = BW_STAGE_FRESH;
        r->spare->state.role = BW_NO_ROLE;
        box = r->spare;
    }
    if (!solver->is_refining || !may_keep_backlog(solver) || box->stage == BW_STAGE_HELD)
        return bw_search_seed(&solver->search, box) || bw_fail_memory(error);
    bw_backlog_count(&solver->backlog, box);
    bw_snapshot_add(&r->reopened, box);
    return !r->reopened.failed ||
           bw_fail(error, r->reopened.error.code, "%s", r->reopened.error.message);
}

/* A file that is soon read gives its result even after a stop. */
static bool go_on(replay *r, bw_error *error)
{
    const double grace = 0.2;
    r->stopped_at = bw_solver_must_stop(r->solver) ? bw_min(bw_now(), r->stopped_at) : INFINITY;
    return bw_now() < r->stopped_at + grace ||
           bw_fail(error, BW_INTERRUPTED, "stopped while reading %s, which is unchanged",
                   r->solver->source->log.path);
}

static bool replay_pending(void *context, uint64_t offset, const char *boxes, size_t size,
                           bw_error *error)
{
    replay *r = context;
    bw_solver *solver = r->solver;
    const size_t bytes = solver->problem.shape.bytes;
    bool stays = may_keep_backlog(solver) && !solver->is_refining && has_enough_in_memory(solver);
    for (size_t at = 0; at < size; at += bytes)
        stays &= ((const bw_box *)(boxes + at))->stage != BW_STAGE_HELD;
    for (size_t at = 0; stays && at < size; at += bytes)
        bw_backlog_count(&solver->backlog, (const bw_box *)(boxes + at));
    if (stays && size)
        return bw_backlog_add(&solver->backlog, offset) || bw_fail_memory(error);
    bool ok = go_on(r, error);
    for (size_t at = 0; ok && at < size; at += bytes)
        ok = take_box(r, (const bw_box *)(boxes + at), error);
    return ok;
}

/* Moves the rows that are too wide back into the search, and copies the rest to the new file. */
static bool reopen_rows(replay *r, double *rows, size_t *count, bw_error *error)
{
    bw_solver *solver = r->solver;
    const size_t columns = solver->delivery.columns;
    size_t kept = 0;
    for (const double *row = rows; row < rows + *count * columns; row += columns) {
        bw_initial_box(&solver->problem, r->spare);
        bw_box_from_row(&solver->problem.shape, r->spare, row);
        r->spare->stage = (uint16_t)row[0];
        if (!is_too_wide(solver, r->spare))
            memmove(rows + kept++ * columns, row, columns * sizeof *row);
        else if (!take_box(r, r->spare, error))
            return false;
    }
    *count = kept;
    return (!kept || bw_log_append(solver->log, BW_RECORD_FINISHED, rows,
                                   kept * columns * sizeof *rows, error)) &&
           (bw_disk_room(solver) > 0 ||
            bw_fail(error, BW_SYSTEM_FAILURE,
                    "the disk limit leaves no room to refine %s, which is unchanged",
                    solver->source->log.path));
}

static bool replay_finished(void *context, double *rows, size_t count, bw_error *error)
{
    replay *r = context;
    if (r->solver->forms.epigraph)
        return bw_log_damaged(&r->solver->source->log, "its boxes do not fit its model", error);
    if (!go_on(r, error) || (r->solver->is_refining && !reopen_rows(r, rows, &count, error)))
        return false;
    if (!bw_search_recall(&r->solver->search, rows, count))
        return bw_fail_memory(error);
    return !count || bw_deliver(&r->solver->delivery, rows, count, error);
}

static void replay_blame(void *context, const char *bytes, size_t size)
{
    bw_search *search = &((replay *)context)->solver->search;
    if (search->blame && size == bw_blame_bytes(search) &&
        !((replay *)context)->solver->is_refining)
        memcpy(search->blame, bytes, size);
}

/* Refining takes finished boxes back, which an append-only file cannot do, so it writes a new
 * one. Either way the old file is not touched before all of it has been read. */
bool bw_solver_replay(bw_solver *solver, bw_error *error)
{
    bw_snapshot *source = solver->source;
    const bw_shape *shape = &solver->problem.shape;
    if (solver->is_refining && !bw_solver_start_log(solver, source->log.path, true, error))
        return false;
    bw_backlog_attach(&solver->backlog, &solver->search,
                      solver->log ? solver->log->out.descriptor : source->log.descriptor,
                      source->log.path);
    replay r = {solver, bw_allocate(1, shape->bytes),
                .reopened = {solver->log, shape, bw_backlog_add, .context = &solver->backlog},
                INFINITY};
    if (solver->search.blame) /* what was cut away with no reason on record may rest on anything */
        memset(solver->search.blame, 0xff, bw_blame_bytes(&solver->search));
    const bw_snapshot_visitor visitor = {replay_finished, replay_pending, replay_blame, &r};
    bool ok = r.spare ? bw_snapshot_visit(source, shape, visitor, error) : bw_fail_memory(error);
    ok &= bw_snapshot_finish(&r.reopened, ok ? error : NULL);
    free(r.spare);
    solver->stored_before = solver->search.stored.boxes;
    solver->waste = solver->is_refining ? 0 : source->waste;
    if (!ok || solver->is_export || solver->is_refining)
        return ok;
    solver->log = calloc(1, sizeof *solver->log);
    return solver->log ? bw_log_continue(solver->log, &source->log, source->end, error)
                       : bw_fail_memory(error);
}

static bool deliver_again(void *delivery, double *rows, size_t count, bw_error *error)
{
    return bw_deliver(delivery, rows, count, error);
}

bool bw_solver_export_again(bw_solver *solver, bw_error *error)
{
    atomic_store(&solver->delivery.has_enough, true);
    const bw_snapshot_visitor visitor = {deliver_again, .context = &solver->delivery};
    return bw_snapshot_visit(solver->source, &solver->problem.shape, visitor, error) &&
           bw_solver_deliver_rest(solver, error);
}
