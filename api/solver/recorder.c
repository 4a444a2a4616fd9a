#include "api/solver/recorder.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/kinds/kind.h"
#include "api/solver/stats.h"
#include "core/base/error.h"
#include "io/run/copy.h"

static void drop_log(bw_run *run)
{
    if (run->log)
        bw_log_writer_free(run->log);
    free(run->log);
    run->log = NULL;
}

void bw_recorder_free(bw_recorder *r)
{
    drop_log(r->run);
    if (r->holds_lock) {
        bw_log_unlock(r->replaced, r->owner);
        close(r->replaced);
    }
    bw_backlog_free(&r->backlog);
    bw_increments_free(&r->increments);
    free(r->listed.at);
}

static bool start_log(bw_run *run, const char *path, bool may_replace, bw_error *error)
{
    if (!(run->log = calloc(1, sizeof *run->log)))
        return bw_fail_memory(error);
    const bool ok = bw_log_create(run->log, path, may_replace, error) &&
                    bw_run_write_model(run->log, run->model, error);
    if (!ok)
        drop_log(run);
    return ok;
}

bool bw_record_anew(bw_recorder *r, const char *path, bool may_overwrite, bw_error *error)
{
    const bool replaces = may_overwrite && !bw_is_stream(path) && !access(path, F_OK);
    if (replaces && (r->replaced = bw_log_lock(path, error)) < 0)
        return false;
    r->holds_lock = replaces;
    r->owner = getpid();
    return start_log(r->run, path, replaces, error);
}

bool bw_record_over_source(bw_recorder *r, bw_error *error)
{
    return start_log(r->run, r->run->source->log.path, true, error);
}

bool bw_record_after_source(bw_recorder *r, bw_error *error)
{
    bw_run *run = r->run;
    r->waste += run->source->waste;
    run->log = calloc(1, sizeof *run->log);
    return run->log ? bw_log_continue(run->log, &run->source->log, run->source->end, error)
                    : bw_fail_memory(error);
}

bool bw_record_rows(bw_recorder *r, const double *rows, size_t count, bw_error *error)
{
    bw_run *run = r->run;
    bw_log_writer *log = run->log;
    if (!log)
        return true;
    if (!bw_log_append(log, BW_RECORD_FINISHED, rows, count * run->delivery.columns * sizeof *rows,
                       error))
        return false;
    pthread_mutex_lock(&log->out.lock);
    bw_mark_time(&r->marks, (bw_time_mark){bw_run_seconds(run), log->out.position});
    const bool is_due = !run->group->shares_files && log->out.position >= r->next_size;
    pthread_mutex_unlock(&log->out.lock);
    if (is_due && !atomic_load(&log->is_committing))
        bw_search_call_host(&run->search);
    return true;
}

static bool log_frontier(bw_recorder *r, bw_error *error)
{
    bw_run *run = r->run;
    /* The ranks of a cluster do not know where their records will lie. */
    const bool is_incremental = run->search.frontier->kind->deque && !run->group->shares_files;
    r->listed.count = 0;
    for (size_t i = 0; i < r->backlog.records.count; i++)
        if (!BW_PUSH(r->listed, r->backlog.records.at[i]))
            return bw_fail_memory(error);
    if (!bw_log_await_commit(run->log, error) ||
        (is_incremental &&
         !bw_increments_update(&r->increments, &run->search, run->log, &r->listed, error)) ||
        ((r->backlog.is_used || r->listed.count) &&
         !bw_snapshot_list_backlog(run->log, &r->listed, error)))
        return false;
    bw_snapshot_writer writer = {run->log, .shape = &run->problem.shape};
    if (is_incremental)
        bw_increments_visit_rest(&r->increments, &run->search, bw_snapshot_add, &writer);
    else
        bw_search_visit_pending(&run->search, bw_snapshot_add, &writer);
    bw_reduction_save(&run->search.reduction, bw_snapshot_add, &writer);
    return bw_snapshot_finish(&writer, error);
}

static bool log_notes(bw_run *run, bw_error *error)
{
    bw_frontier *frontier = run->search.frontier;
    if (!frontier->kind->write_notes)
        return true;
    bw_bytes notes = {0};
    const bool ok = frontier->kind->write_notes(frontier, false, &notes)
                        ? bw_log_append(run->log, BW_RECORD_NOTES, notes.at, notes.count, error)
                        : bw_fail_memory(error);
    free(notes.at);
    return ok;
}

static bool log_commit(bw_recorder *r, const bw_commit *commit, bw_error *error)
{
    bw_run *run = r->run;
    char options[BW_OPTIONS_TEXT];
    bw_options_write(&run->options, options);
    size_t size = 0;
    const void *notes = run->kind->notes ? run->kind->notes(run, &size) : NULL;
    return (!size || bw_log_append(run->log, BW_RECORD_NOTES, notes, size, error)) &&
           log_notes(run, error) && bw_log_stats(run, error) &&
           bw_snapshot_commit(run->log, commit, options, &r->marks, error);
}

/* Replaces the file by a copy of its last snapshot. If that fails, the old one serves on. */
static void compact(bw_recorder *r)
{
    bw_run *run = r->run;
    bw_snapshot last;
    bw_log_writer *log = calloc(1, sizeof *log);
    if (!log)
        return;
    const char *path = run->log->out.name;
    bool has_log = false, ok = bw_snapshot_open(&last, path, BW_TO_READ, NULL) &&
                               bw_is_open_as(run->log->out.descriptor, path) &&
                               last.backlog.count == r->listed.count;
    if (ok) {
        has_log = true;
        ok = bw_log_create(log, path, true, NULL) &&
             bw_snapshot_copy(&last, log, (bw_interrupt){bw_run_must_stop, run}, NULL);
    }
    if (ok) {
        for (size_t i = 0; i < r->backlog.records.count; i++)
            r->backlog.records.at[i] = last.backlog.at[i];
        bw_increments_move(&r->increments, &r->listed, last.backlog.at);
        bw_backlog_attach(&r->backlog, &run->search, log->out.descriptor, log->out.name);
        bw_log_writer *old = run->log;
        run->log = log;
        log = old;
    }
    if (has_log)
        bw_log_writer_free(log);
    free(log);
    bw_snapshot_free(&last);
}

/* Once old frontiers are half of the file, so that the copies cost no more than writing them did.
 * If other processes hold the file open, that waits until the search ends. */
static bool compact_if_worth_it(bw_recorder *r, uint64_t frontier, bw_error *error)
{
    bw_run *run = r->run;
    enum { LEAST_WASTE = 1 << 20 };
    const uint64_t size = run->log->out.position, waste = r->waste;
    r->waste += frontier;
    if (waste < LEAST_WASTE || 2 * waste < size ||
        (run->group->shares_files && !run->search.is_over) || bw_run_must_stop(run) ||
        bw_free_disk(run->log->out.descriptor) < 2.0 * (double)size)
        return true;
    if (!bw_log_await_commit(run->log, error))
        return false;
    compact(r);
    r->waste = frontier;
    r->rewritten_share = 1;
    return true;
}

/* The next snapshot is also due when the file has doubled or grown by a large step, so that a full
 * disk or a kill costs only that much. But it is not due before a few frontiers' worth. */
static void plan_by_size(bw_recorder *r, uint64_t frontier)
{
    bw_run *run = r->run;
    const double size = (double)run->log->out.position,
                 step = bw_max(bw_min(bw_max(size, 0x1p21), 0x1p26), 8 * (double)frontier);
    r->next_size = (uint64_t)(size + step);
}

/* A refinement replaces the old file, so it must first show that it can go on. */
static bool has_gone_on(const bw_recorder *r, uint64_t nodes)
{
    const bw_run *run = r->run;
    return !r->is_refining || !run->log->out.temporary || nodes > run->source->commit.nodes ||
           (run->search.is_over && !atomic_load(&run->search.reason));
}

static bool refuse_to_refine(const bw_run *run, bw_reason reason, bw_error *error)
{
    return (reason != BW_MEMORY_LIMIT && reason != BW_DISK_LIMIT) ||
           bw_fail(error, BW_BAD_INPUT, "--%s leaves no room to refine %s, which is unchanged",
                   bw_reason_name(reason), run->source->log.path);
}

static bool save(bw_recorder *r, bw_reason reason, bw_error *error)
{
    bw_run *run = r->run;
    const bw_shape *shape = &run->problem.shape;
    bw_commit commit = {shape->variables, shape->comparisons, .reason = reason};
    commit.nodes = run->group->sum(run, bw_search_nodes(&run->search));
    const bool leads = run->leads, waits = leads && !has_gone_on(r, commit.nodes);
    if (!run->group->collect(run, false, error) || !run->group->flush(run, true, error))
        return false;
    if (bw_any_says(run, waits))
        return run->group->agree(run, !waits || refuse_to_refine(run, reason, error), error);
    const uint64_t before = run->log->out.position;
    if (!run->group->flush(run, log_frontier(r, error), error))
        return false;
    commit.threads = (uint32_t)run->group->sum(run, (uint64_t)run->search.running);
    commit.seconds = bw_run_seconds(run);
    snprintf(commit.isa, sizeof commit.isa, "%s", run->problem.kernel->name);
    bool ok = !leads || log_commit(r, &commit, error);
    r->marks.count = 0;
    const uint64_t written = leads ? run->log->out.position - before : 0,
                   frontier = written - r->increments.added;
    r->rewritten_share =
        bw_min((double)(frontier + r->increments.dropped + 1) / (double)(written + 1), 1);
    r->waste +=
        r->increments.dropped + shape->bytes * (r->stored_before - run->search.stored.total.boxes);
    r->stored_before = run->search.stored.total.boxes;
    ok = ok && (!leads || compact_if_worth_it(r, frontier, error)) &&
         (reason == BW_SNAPSHOT || bw_log_await_commit(run->log, error));
    plan_by_size(r, written);
    return run->group->agree(run, ok, error);
}

/* Snapshots are spaced out so that writing boxes anew takes at most a fortieth of the time. Writing
 * a box once is no loss, as the last snapshot would have to. */
static double next_time(const bw_recorder *r, double begun)
{
    const double now = bw_now(), every = r->run->options.snapshot_every;
    return now + bw_max(every > 0 ? every : 10, 40 * r->rewritten_share * (now - begun));
}

/* A snapshot waits while the last one is on its way to the disk. */
double bw_record_if_due(bw_recorder *r, bw_error *error)
{
    bw_run *run = r->run;
    const double begun = bw_now();
    if (!run->log)
        return run->group->flush(run, true, error) ? INFINITY : -1;
    const bool is_due =
        bw_any_says(run, atomic_exchange(&r->wants_snapshot, false) || begun >= r->next_time ||
                             (run->leads && run->log->out.position >= r->next_size));
    const bool must_wait = is_due && bw_any_says(run, atomic_load(&run->log->is_committing));
    if (!(is_due && !must_wait ? save(r, BW_SNAPSHOT, error) : run->group->flush(run, true, error)))
        return -1;
    r->is_unannounced |= is_due && !must_wait;
    if (is_due)
        r->next_time = must_wait ? begun + 0.01 : next_time(r, begun);
    if (is_due && run->log->out.temporary)
        r->next_time = bw_min(r->next_time, bw_now() + 0.1);
    return bw_min(run->group->shares_files ? bw_now() + 1 : INFINITY, r->next_time);
}

double bw_announce_snapshot(bw_recorder *r)
{
    const bw_log_writer *log = r->run->log;
    if (!r->is_unannounced || !r->callback || log->out.temporary)
        return INFINITY;
    if (atomic_load(&log->is_committing))
        return bw_now() + 0.05;
    r->is_unannounced = false;
    r->callback(r->context);
    return INFINITY;
}

bool bw_record_end(bw_recorder *r, bw_error *error)
{
    bw_run *run = r->run;
    return run->log ? save(r, (bw_reason)atomic_load(&run->search.reason), error)
                    : run->group->flush(run, true, error);
}
