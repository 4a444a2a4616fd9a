/* Snapshots of a running search: when to take one, writing it, and dropping the old ones. */
#include <stdio.h>
#include <stdlib.h>

#include "api/solver.h"
#include "api/stats.h"
#include "core/base/error.h"
#include "io/run/copy.h"
#include "parallel/machine/machine.h"

void bw_solver_snapshot(bw_solver *solver)
{
    atomic_store(&solver->wants_snapshot, true);
    bw_search_call_host(&solver->search);
}

bool bw_solver_log_rows(bw_solver *solver, const double *rows, size_t count, bw_error *error)
{
    bw_log_writer *log = solver->log;
    if (!bw_log_append(log, BW_RECORD_FINISHED, rows,
                       count * solver->delivery.columns * sizeof *rows, error))
        return false;
    pthread_mutex_lock(&log->out.lock);
    bw_mark_time(&solver->marks, (bw_time_mark){bw_solver_seconds(solver), log->out.position});
    const bool is_due = !solver->crew && log->out.position >= solver->next_snapshot_size;
    pthread_mutex_unlock(&log->out.lock);
    if (is_due && !atomic_load(&log->is_committing))
        bw_search_call_host(&solver->search);
    return true;
}

static bool log_frontier(bw_solver *solver, bw_error *error)
{
    if (!bw_log_await_commit(solver->log, error) ||
        (solver->backlog.is_used &&
         !bw_snapshot_list_backlog(solver->log, &solver->backlog.records, error)))
        return false;
    bw_snapshot_writer writer = {solver->log, .shape = &solver->problem.shape};
    bw_search_visit_pending(&solver->search, bw_snapshot_add, &writer);
    bw_search_visit_roots(&solver->search, bw_snapshot_add, &writer);
    return bw_snapshot_finish(&writer, error);
}

static bool log_commit(bw_solver *solver, const bw_commit *commit, bw_error *error)
{
    const bw_search *search = &solver->search;
    char options[BW_OPTIONS_TEXT];
    bw_options_write(&solver->options, options);
    return (!search->blame || bw_log_append(solver->log, BW_RECORD_BLAME, search->blame,
                                            bw_blame_bytes(search), error)) &&
           bw_solver_log_stats(solver, error) &&
           bw_snapshot_commit(solver->log, commit, options, &solver->marks, error);
}

/* Replaces the file by a copy of its last snapshot. If that fails, the old one serves on. */
static void compact(bw_solver *solver)
{
    bw_snapshot last;
    bw_log_writer *log = calloc(1, sizeof *log);
    if (!log)
        return;
    const char *path = solver->log->out.name;
    bool has_log = false, ok = bw_snapshot_open(&last, path, BW_TO_READ, NULL) &&
                               bw_is_open_as(solver->log->out.descriptor, path) &&
                               last.backlog.count == solver->backlog.records.count;
    if (ok) {
        has_log = true;
        ok = bw_log_create(log, path, true, NULL) &&
             bw_snapshot_copy(&last, log, (bw_interrupt){bw_solver_must_stop, solver}, NULL);
    }
    if (ok) {
        for (size_t i = 0; i < last.backlog.count; i++)
            solver->backlog.records.at[i] = last.backlog.at[i];
        bw_backlog_attach(&solver->backlog, &solver->search, log->out.descriptor, log->out.name);
        bw_log_writer *old = solver->log;
        solver->log = log;
        log = old;
    }
    if (has_log)
        bw_log_writer_free(log);
    free(log);
    bw_snapshot_free(&last);
}

/* Once old frontiers are half of the file, so that the copies cost no more than writing them did.
 * Other ranks hold the file open, so a cluster does it only when it ends. */
static bool compact_if_worth_it(bw_solver *solver, uint64_t frontier, bw_error *error)
{
    enum { LEAST_WASTE = 1 << 20 };
    const uint64_t size = solver->log->out.position, waste = solver->waste;
    solver->waste += frontier;
    if (waste < LEAST_WASTE || 2 * waste < size || (solver->crew && !solver->search.is_over) ||
        bw_solver_must_stop(solver) ||
        bw_free_disk(solver->log->out.descriptor) < 2.0 * (double)size)
        return true;
    if (!bw_log_await_commit(solver->log, error))
        return false;
    compact(solver);
    solver->waste = frontier;
    return true;
}

/* The next snapshot is also due when the file has doubled or grown by a large step, so that a full
 * disk or a kill costs only that much. But it is not due before a few frontiers' worth. */
static void plan_by_size(bw_solver *solver, uint64_t frontier)
{
    const double size = (double)solver->log->out.position,
                 step = bw_max(bw_min(bw_max(size, 0x1p21), 0x1p26), 8 * (double)frontier);
    solver->next_snapshot_size = (uint64_t)(size + step);
}

/* A refinement replaces the old file, so it must first show that it can go on. */
static bool has_begun(const bw_solver *solver, uint64_t nodes)
{
    return !solver->is_refining || !solver->log->out.temporary ||
           nodes > solver->source->commit.nodes ||
           (solver->search.is_over && !atomic_load(&solver->search.reason));
}

static bool refuse_to_refine(const bw_solver *solver, bw_reason reason, bw_error *error)
{
    return (reason != BW_MEMORY_LIMIT && reason != BW_DISK_LIMIT) ||
           bw_fail(error, BW_BAD_INPUT, "--%s leaves no room to refine %s, which is unchanged",
                   bw_reason_name(reason), solver->source->log.path);
}

bool bw_solver_save(bw_solver *solver, bw_reason reason, bw_error *error)
{
    const bw_shape *shape = &solver->problem.shape;
    bw_commit commit = {shape->variables, shape->comparisons, .reason = reason};
    commit.nodes = bw_crew_total(solver, bw_search_tally(&solver->search).nodes);
    const bool leads = !bw_solver_follows(solver),
               waits = leads && !has_begun(solver, commit.nodes);
    if (!bw_crew_compare_notes(solver, error) || !bw_crew_pour(solver, true, error))
        return false;
    if (bw_crew_anyone(solver, waits))
        return bw_crew_agree(solver, !waits || refuse_to_refine(solver, reason, error), error);
    const uint64_t before = solver->log->out.position;
    if (!bw_crew_pour(solver, log_frontier(solver, error), error))
        return false;
    commit.threads = (uint32_t)bw_crew_total(solver, (uint64_t)solver->search.running);
    commit.seconds = bw_solver_seconds(solver);
    snprintf(commit.isa, sizeof commit.isa, "%s", solver->summary.isa);
    bool ok = !leads || log_commit(solver, &commit, error);
    solver->marks.count = 0;
    const uint64_t frontier = leads ? solver->log->out.position - before : 0;
    solver->waste += shape->bytes * (solver->stored_before - solver->search.stored.boxes);
    solver->stored_before = solver->search.stored.boxes;
    ok = ok && (!leads || compact_if_worth_it(solver, frontier, error)) &&
         (reason == BW_SNAPSHOT || bw_log_await_commit(solver->log, error));
    plan_by_size(solver, frontier);
    return bw_crew_agree(solver, ok, error);
}

/* A snapshot waits while the last one is on its way to the disk. */
bool bw_solver_keep_outputs_current(bw_solver *solver, bw_error *error)
{
    const double begun = bw_now(), every = solver->options.snapshot_every;
    bw_log_writer *log = solver->log;
    if (!log)
        return bw_crew_pour(solver, true, error);
    const bool is_due = bw_crew_anyone(
        solver,
        atomic_exchange(&solver->wants_snapshot, false) || begun >= solver->next_snapshot ||
            (!bw_solver_follows(solver) && log->out.position >= solver->next_snapshot_size));
    const bool must_wait = is_due && bw_crew_anyone(solver, atomic_load(&log->is_committing));
    if (must_wait)
        solver->next_snapshot = begun + 0.01;
    if (!is_due || must_wait)
        return bw_crew_pour(solver, true, error);
    const bool ok = bw_solver_save(solver, BW_SNAPSHOT, error);
    solver->next_snapshot = bw_next_time(begun, every > 0 ? every : 10);
    if (solver->log->out.temporary)
        solver->next_snapshot = bw_min(solver->next_snapshot, bw_now() + 0.1);
    return ok;
}
