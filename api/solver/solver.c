#include "api/solver/solver.h"

#include <stdlib.h>

#include "api/kinds/kind.h"
#include "api/solver/ending.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/summary.h"
#include "strategies/pilot.h"

static bool pass_on(bw_solver *solver, const double *rows, size_t count, bw_error *error)
{
    bw_disk_count_rows(&solver->disk, &solver->run, count);
    return bw_record_rows(&solver->recorder, rows, count, error) &&
           bw_deliver(&solver->run.delivery, rows, count, error);
}

/* People refer to the first rows by their numbers, as a plot does. So these go to all outputs in
 * one order, while later blocks may overtake each other on the way. */
static bool accept_rows(void *context, const double *rows, size_t count, bw_error *error)
{
    enum { FIRST_ROWS = 100 };
    bw_solver *solver = context;
    if (atomic_load(&solver->ordered_rows) >= FIRST_ROWS)
        return pass_on(solver, rows, count, error);
    pthread_mutex_lock(&solver->ordering);
    const bool ok = pass_on(solver, rows, count, error);
    atomic_fetch_add(&solver->ordered_rows, count);
    pthread_mutex_unlock(&solver->ordering);
    return ok;
}

static bool accept_witnesses(void *context, const double *entries, size_t bytes, bw_error *error)
{
    bw_log_writer *log = ((bw_solver *)context)->run.log;
    return !log || bw_log_append(log, BW_RECORD_WITNESSES, entries, bytes, error);
}

static bw_summary summary_before(const bw_run *run)
{
    const bw_options *options = &run->options;
    return (bw_summary){BW_RUNNING,
                        .eps = options->strategy.eps,
                        .isa = run->problem.kernel->name,
                        .samples = options->samples,
                        .sense = bw_searched_sense(&run->forms),
                        .gap = options->strategy.gap,
                        .tolerance = options->tolerance,
                        .ranks = 1,
                        .volume_bounds = {NAN, NAN},
                        .widest_pending = NAN};
}

bw_solver *bw_solver_create(const bw_model *model, const bw_options *options, bw_seeder *seed,
                            bw_error *error)
{
    bw_solver *solver = bw_allocate(1, sizeof *solver);
    if (!solver) {
        bw_fail_memory(error);
        return NULL;
    }
    solver->seed = seed;
    solver->recorder.run = &solver->run;
    solver->ordering = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    const bw_rounding callers = bw_round_nearest();
    bw_run *run = &solver->run;
    bool ok =
        bw_run_init(run, model, options, (bw_sink){accept_rows, solver, accept_witnesses}, error);
    if (ok) {
        solver->summary = summary_before(run);
        ok = !run->kind->init || run->kind->init(run, &solver->summary) || bw_fail_memory(error);
    }
    bw_round_restore(callers);
    if (!ok) {
        bw_solver_free(solver);
        return NULL;
    }
    return solver;
}

void bw_solver_free(bw_solver *solver)
{
    if (!solver)
        return;
    bw_diagnosis_free(&solver->diagnosis);
    bw_overview_free(&solver->overview);
    bw_components_free(solver->components);
    bw_run_free(&solver->run);
    bw_recorder_free(&solver->recorder);
    if (solver->run.source)
        bw_snapshot_free(solver->run.source);
    free(solver->run.source);
    bw_model_destroy(solver->own_model);
    pthread_mutex_destroy(&solver->ordering);
    free(solver);
}

bool bw_seed_whole(bw_solver *solver, bw_error *error)
{
    bw_box *box = bw_allocate(1, solver->run.problem.shape.bytes);
    if (box)
        bw_initial_box(&solver->run.problem, box);
    const bool ok = box && bw_search_seed(&solver->run.search, box);
    free(box);
    return ok || bw_fail_memory(error);
}

void bw_solver_on_boxes(bw_solver *solver, bw_box_callback *callback, void *context)
{
    solver->run.delivery.callback = callback;
    solver->run.delivery.context = context;
}

void bw_solver_on_progress(bw_solver *solver, bw_progress_callback *callback, void *context)
{
    solver->progress = callback;
    solver->progress_context = context;
}

void bw_solver_on_notice(bw_solver *solver, bw_notice_callback *callback, void *context)
{
    solver->notice = callback;
    solver->notice_context = context;
}

void bw_solver_on_snapshot(bw_solver *solver, bw_snapshot_callback *callback, void *context)
{
    solver->recorder.callback = callback;
    solver->recorder.context = context;
}

bool bw_solver_write_boxes(bw_solver *solver, const char *path, bw_error *error)
{
    bw_run *run = &solver->run;
    if (run->kind->why_no_boxes)
        return bw_fail(error, BW_BAD_INPUT, "%s", run->kind->why_no_boxes);
    if (run->delivery.file || run->has_begun)
        return bw_fail(error, BW_BAD_INPUT,
                       "a solver writes one file of boxes, named before it runs");
    if (!bw_run_may_write(run, path, error) ||
        !(run->delivery.file =
              bw_box_file_open(path, run->model, solver->components != NULL, error)))
        return false;
    bw_box_file_out(run->delivery.file)->stop = &run->wants_stop;
    return true;
}

bool bw_solver_keep_run(bw_solver *solver, const char *path, bool may_overwrite, bw_error *error)
{
    const bw_run *run = &solver->run;
    if (run->log || run->source || run->has_begun || solver->recorder.holds_lock)
        return bw_fail(error, BW_BAD_INPUT, "a solver keeps one run file, named before it runs");
    return bw_run_may_write(run, path, error) &&
           bw_record_anew(&solver->recorder, path, may_overwrite, error);
}

void bw_solver_stop(bw_solver *solver)
{
    atomic_store(&solver->run.wants_stop, true);
    bw_search_stop(&solver->run.search, BW_SIGNAL);
}

void bw_solver_snapshot(bw_solver *solver)
{
    atomic_store(&solver->recorder.wants_snapshot, true);
    bw_search_call_host(&solver->run.search);
}

static void summarise(bw_solver *solver)
{
    bw_run *run = &solver->run;
    bw_search_summarise(&run->search, &solver->summary);
    run->group->add_up(run, &solver->summary);
    bw_search_complete_summary(&run->search, &solver->summary);
    solver->summary.seconds = bw_run_seconds(run);
}

static void forecast_if_due(bw_solver *solver)
{
    char advice[400];
    if (bw_now() < solver->next_forecast)
        return;
    const bw_outlook outlook =
        bw_judge_paving(&solver->run, solver->summary.ranks, advice, sizeof advice);
    const double now = bw_now();
    solver->next_forecast =
        outlook == BW_TOO_EARLY_TO_TELL ? now + 7 * (now - solver->run.start) : INFINITY;
    if (outlook == BW_HOPELESS)
        solver->notice(solver->notice_context, advice);
}

static void report_progress(bw_solver *solver)
{
    const double begun = bw_now();
    if (!bw_any_says(&solver->run, solver->progress && begun >= solver->next_progress))
        return;
    summarise(solver);
    if (solver->progress)
        solver->progress(solver->progress_context, &solver->summary);
    /* With a huge frontier a summary is slow, and is kept to a small share of the run. */
    const double now = bw_now();
    solver->next_progress = now + bw_max(0.25, 20 * (now - begun));
}

static double at_pause(void *context)
{
    bw_solver *solver = context;
    bw_run *run = &solver->run;
    double due = bw_record_if_due(&solver->recorder, solver->error);
    if (due < 0)
        return due;
    due = bw_min(bw_announce_snapshot(&solver->recorder), due);
    due = bw_min(bw_disk_check(&solver->disk, run), due);
    if (run->delivery.paving)
        bw_paving_watch(run->delivery.paving);
    forecast_if_due(solver);
    report_progress(solver);
    /* At a pause, a slow run also passes on the boxes that its workers hold. */
    if (bw_wants_every_box(&run->delivery))
        due = bw_min(bw_now() + 1, due);
    return bw_min(
        bw_min(solver->progress ? solver->next_progress : INFINITY, solver->next_forecast), due);
}

/* The search gets what is left of the time limit after this. */
static bool run_pilot(bw_run *run, bw_error *error)
{
    bw_plan *plan = &run->search.plan;
    bw_strategy *strategy = &run->options.strategy;
    if (!bw_run_pilot(&run->problem, strategy, (bw_interrupt){bw_run_must_stop, run}))
        return bw_fail_memory(error);
    if (!run->options.plan.batch)
        plan->batch = bw_usual_batch(&run->problem, strategy);
    if (plan->time_limit > 0)
        plan->time_limit = bw_max(run->deadline - bw_now(), DBL_MIN);
    return true;
}

static bool search(bw_solver *solver, bw_error *error)
{
    bw_run *run = &solver->run;
    solver->next_progress = bw_now() + 0.25;
    solver->next_forecast = solver->notice ? bw_now() + 0.5 : INFINITY;
    if (run->options.strategy.lacks_slopes && solver->notice)
        solver->notice(solver->notice_context,
                       "the model's derivatives are too large for the memory limit or for "
                       "Boxwood, so this run only propagates, and proves no root");
    if ((run->leads && !run_pilot(run, error)) || !run->group->begin(run, error))
        return false;
    if (run->kind->begin)
        run->kind->begin(run);
    return bw_search_run(&run->search, at_pause, solver, error) &&
           bw_record_end(&solver->recorder, error) && run->group->collect(run, true, error);
}

static bool finish_outputs(bw_solver *solver, bw_error *error)
{
    bw_run *run = &solver->run;
    bw_box_file *file = run->leads ? run->delivery.file : NULL;
    return run->group->flush(run, bw_deliver_last_boxes(run, &solver->recorder.backlog, error),
                             error) &&
           run->group->agree(
               run,
               (!solver->components || bw_components_finish(solver->components, error)) &&
                   (!file || bw_box_file_commit(file, error)),
               error);
}

static void conclude(bw_solver *solver)
{
    bw_run *run = &solver->run;
    bw_summary *summary = &solver->summary;
    summarise(solver);
    summary->reason = (bw_reason)atomic_load(&run->search.reason);
    if (run->is_export) {
        summary->reason = (bw_reason)run->source->commit.reason;
        summary->threads = (int)run->source->commit.threads;
        summary->isa = run->source->commit.isa;
    }
    summary->status = summary->boxes[BW_PENDING]   ? BW_STOPPED
                      : bw_finished_count(summary) ? BW_COMPLETE
                                                   : BW_INFEASIBLE;
    if (run->kind->conclude)
        run->kind->conclude(run, summary);
    if (summary->status != BW_STOPPED)
        summary->reason = BW_NO_REASON;
}

bool bw_solver_run(bw_solver *solver, bw_error *error)
{
    bw_run *run = &solver->run;
    if (run->has_begun)
        return bw_fail(error, BW_BAD_INPUT, "this solver has already run");
    run->has_begun = true;
    bw_error unseen; /* other processes may need to hear it */
    solver->error = error = error ? error : &unseen;
    const bw_rounding callers = bw_round_nearest();
    run->search.clock.began = run->start = bw_now();
    const bw_options *options = &run->options;
    const double clock =
        options->clock_start > 0 && !options->excerpt ? options->clock_start : run->start;
    run->deadline = options->plan.time_limit > 0 ? clock + options->plan.time_limit : INFINITY;
    bw_digest_begin(&run->delivery.digest, &run->problem, &options->strategy, options->samples > 0);
    const bool ok = solver->seed(solver, error) && (run->is_export || search(solver, error)) &&
                    finish_outputs(solver, error);
    if (ok)
        conclude(solver);
    run->search.clock.ended = bw_now();
    solver->is_late = bw_now() > run->deadline + 0.15;
    solver->error = NULL;
    bw_round_restore(callers);
    return ok;
}
