#include "api/solver.h"

#include <stdlib.h>
#include <unistd.h>

#include "api/census.h"
#include "api/picture.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/explainer.h"
#include "parallel/machine/machine.h"
#include "parallel/pending.h"
#include "parallel/sampler.h"
#include "strategies/pilot.h"

static bool pass_on(bw_solver *solver, const double *rows, size_t count, bw_error *error)
{
    bw_disk_count_rows(solver, count);
    return (!solver->log || bw_solver_log_rows(solver, rows, count, error)) &&
           bw_deliver(&solver->delivery, rows, count, error);
}

/* People refer to the first rows by their numbers, as a plot does. So these go to all outputs in
 * one order, while later blocks may overtake each other on the way. */
bool bw_solver_accept_rows(void *context, const double *rows, size_t count, bw_error *error)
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

bw_solver *bw_solver_create(const bw_model *model, const bw_options *options, bw_error *error)
{
    bw_solver *solver = bw_allocate(1, sizeof *solver);
    if (!solver) {
        bw_fail_memory(error);
        return NULL;
    }
    solver->options = *options;
    solver->replaced = -1;
    solver->owner = getpid();
    bw_delivery_init(&solver->delivery, model->variables.count);
    solver->ordering = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    bw_rounding callers = bw_round_nearest();
    bool ok = bw_solver_set_up(solver, model, error);
    bw_round_restore(callers);
    if (ok)
        return solver;
    bw_solver_free(solver);
    return NULL;
}

bw_solver *bw_solver_new(const bw_model *model, const bw_options *options, bw_error *error)
{
    return bw_solver_create(model, options ? options : &(bw_options){0}, error);
}

void bw_solver_free(bw_solver *solver)
{
    if (!solver)
        return;
    bw_search_free(&solver->search);
    bw_problem_free(&solver->problem);
    bw_metric_free(&solver->metric);
    bw_diagnosis_free(&solver->diagnosis);
    bw_rewriting_free(&solver->forms);
    bw_delivery_free(&solver->delivery);
    pthread_mutex_destroy(&solver->ordering);
    bw_solver_close_run_files(solver);
    bw_crew_free(solver->crew);
    free(solver);
}

void bw_solver_on_boxes(bw_solver *solver, bw_box_callback *callback, void *context)
{
    solver->delivery.callback = callback;
    solver->delivery.context = context;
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

void bw_solver_notify(const bw_solver *solver, const char *text)
{
    if (solver->notice)
        solver->notice(solver->notice_context, text);
}

bool bw_solver_write_boxes(bw_solver *solver, const char *path, bw_error *error)
{
    if (solver->delivery.file || solver->has_run)
        return bw_fail(error, BW_BAD_INPUT,
                       "a solver writes one file of boxes, named before it runs");
    if (!bw_solver_may_write(solver, path, error) ||
        !(solver->delivery.file = bw_box_file_open(path, solver->model, error)))
        return false;
    bw_box_file_out(solver->delivery.file)->stop = &solver->wants_stop;
    return true;
}

double bw_solver_seconds(const bw_solver *solver)
{
    return (solver->source ? solver->source->commit.seconds : 0) +
           (solver->is_export ? 0 : bw_now() - solver->start);
}

/* `held` boxes are finished, but not yet delivered. */
static void summarise(bw_solver *solver, size_t held)
{
    bw_summary *summary = &solver->summary;
    bw_take_census(&solver->search, summary);
    summary->boxes[solver->forms.epigraph ? BW_UNDECIDED : BW_CERTIFIED] += held;
    summary->explanation_bytes = bw_search_explanation_bytes(&solver->search);
    bw_crew_add_up(solver, summary);
    summary->seconds = bw_solver_seconds(solver);
}

double bw_next_time(double begun, double interval)
{
    double now = bw_now();
    return now + bw_max(interval, 20 * (now - begun));
}

static double at_pause(void *context)
{
    bw_solver *solver = context;
    if (!bw_solver_keep_outputs_current(solver, solver->error))
        return -1;
    double due = bw_disk_check(solver);
    if (bw_now() >= solver->next_forecast) {
        solver->next_forecast = INFINITY;
        bw_notice_if_hopeless(solver);
    }
    const double begun = bw_now();
    if (bw_crew_anyone(solver, solver->progress && begun >= solver->next_progress)) {
        summarise(solver, bw_search_root_count(&solver->search));
        if (solver->progress)
            solver->progress(solver->progress_context, &solver->summary);
        solver->next_progress = bw_next_time(begun, 0.25);
    }
    /* At a pause, a slow run also passes on the boxes that its workers and its spools hold. */
    const bool holds_boxes =
        solver->delivery.file || solver->delivery.callback || (solver->crew && solver->log);
    due = bw_min(bw_min(due, solver->next_forecast), holds_boxes ? bw_now() + 1 : INFINITY);
    due = solver->progress ? bw_min(due, solver->next_progress) : due;
    return solver->log ? bw_min(due, solver->next_snapshot) : due;
}

bool bw_solver_must_stop(void *context)
{
    bw_solver *solver = context;
    return atomic_load(&solver->wants_stop) || bw_now() >= solver->deadline;
}

/* The search gets what is left of the time limit after this. */
static bool run_pilot(bw_solver *solver, bw_error *error)
{
    bw_plan *plan = &solver->search.plan;
    bw_strategy *strategy = &solver->options.strategy;
    if (!solver->search.blame &&
        !bw_run_pilot(&solver->problem, strategy, (bw_interrupt){bw_solver_must_stop, solver}))
        return bw_fail_memory(error);
    if (!solver->options.plan.batch)
        plan->batch = bw_usual_batch(&solver->problem, strategy);
    if (plan->time_limit > 0)
        plan->time_limit = bw_max(solver->deadline - bw_now(), DBL_MIN);
    return true;
}

static bool search(bw_solver *solver, bw_error *error)
{
    if (solver->options.samples && !bw_solver_follows(solver))
        bw_search_stop_at_total(&solver->search, solver->options.samples);
    solver->next_progress = bw_now() + 0.25;
    solver->next_forecast = solver->notice ? bw_now() + 0.5 : INFINITY;
    if (solver->options.strategy.lacks_slopes)
        bw_solver_notify(solver,
                         "the model's derivatives are too large for the memory limit or for "
                         "Boxwood, so this run only propagates, and proves no root");
    return (bw_solver_follows(solver) || run_pilot(solver, error)) &&
           bw_crew_begin(solver, error) &&
           bw_search_run(&solver->search, at_pause, solver, error) &&
           (solver->log
                ? bw_solver_save(solver, (bw_reason)atomic_load(&solver->search.reason), error)
                : bw_crew_compare_notes(solver, error) && bw_crew_pour(solver, true, error)) &&
           bw_crew_hand_over(solver, error);
}

/* A sampling has ended, for no reason, also when all that is pending lies beside its samples. */
static void conclude_sampling(bw_solver *solver, uint64_t finished)
{
    bw_summary *summary = &solver->summary;
    size_t count;
    bw_crew_show_samples(solver);
    const double *rows = bw_solver_first_boxes(solver, &count);
    if (summary->status == BW_STOPPED && summary->reason == BW_NO_REASON)
        summary->status = BW_COMPLETE;
    bw_judge_picture(&solver->search, count == finished ? rows : NULL, count, summary);
    summary->reach = bw_crew_largest(solver, summary->reach);
}

static void conclude(bw_solver *solver)
{
    summarise(solver, 0);
    bw_summary *summary = &solver->summary;
    uint64_t finished =
        summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] + summary->boxes[BW_UNDECIDED];
    summary->status = summary->boxes[BW_PENDING] ? BW_STOPPED
                      : finished                 ? BW_COMPLETE
                                                 : BW_INFEASIBLE;
    summary->reason = (bw_reason)atomic_load(&solver->search.reason);
    summary->is_explained = solver->search.blame != NULL;
    if (solver->is_export) {
        summary->reason = (bw_reason)solver->source->commit.reason;
        summary->threads = (int)solver->source->commit.threads;
        summary->isa = solver->source->commit.isa;
    }
    if (summary->samples)
        conclude_sampling(solver, finished);
    if (summary->status != BW_STOPPED)
        summary->reason = BW_NO_REASON;
}

static bool seed(bw_solver *solver, bw_error *error)
{
    return solver->source ? bw_solver_replay(solver, error)
                          : bw_solver_follows(solver) || bw_solver_seed_anew(solver, error);
}

static bool finish_outputs(bw_solver *solver, bw_error *error)
{
    bw_box_file *file = bw_solver_follows(solver) ? NULL : solver->delivery.file;
    return bw_crew_pour(solver, bw_solver_deliver_rest(solver, error), error) &&
           bw_crew_agree(solver, !file || bw_box_file_commit(file, error), error);
}

bool bw_solver_run(bw_solver *solver, bw_error *error)
{
    if (solver->has_run)
        return bw_fail(error, BW_BAD_INPUT, "this solver has already run");
    solver->has_run = true;
    bw_error unseen; /* other ranks may need to hear it */
    solver->error = error = error ? error : &unseen;
    bw_rounding callers = bw_round_nearest();
    solver->search.clock.began = solver->start = bw_now();
    const bw_options *options = &solver->options;
    const double clock =
        options->clock_start > 0 && !options->excerpt ? options->clock_start : solver->start;
    solver->deadline = options->plan.time_limit > 0 ? clock + options->plan.time_limit : INFINITY;
    bool ok = seed(solver, error) && (solver->is_export || search(solver, error)) &&
              finish_outputs(solver, error);
    if (ok)
        conclude(solver);
    solver->search.clock.ended = bw_now();
    solver->is_late = bw_now() > solver->deadline + 0.15;
    solver->error = NULL;
    bw_round_restore(callers);
    return ok;
}

void bw_solver_stop(bw_solver *solver)
{
    atomic_store(&solver->wants_stop, true);
    bw_search_stop(&solver->search, BW_SIGNAL);
}

const bw_model *bw_solver_model(const bw_solver *solver) { return solver->model; }
const bw_summary *bw_solver_summary(const bw_solver *solver) { return &solver->summary; }

const double *bw_solver_first_boxes(const bw_solver *solver, size_t *count)
{
    *count = solver->delivery.first.count / solver->delivery.columns;
    return solver->delivery.first.at;
}

static bool is_blamed(const bw_search *search, size_t part)
{
    return bw_has_bit(search->blame, bw_part_bit(&search->layout, part));
}

void bw_solver_blame(const bw_solver *solver, bool *is_in_conflict, uint64_t *usage)
{
    const bw_model *model = solver->model;
    const bool is_explained = solver->search.blame != NULL;
    for (size_t k = 0; k < model->constraints.count; k++) {
        is_in_conflict[k] = !is_explained;
        usage[k] = 0;
    }
    for (size_t i = 0; is_explained && i < model->parts.count; i++) {
        const bw_part *part = &model->parts.at[i];
        is_in_conflict[part->constraint] |=
            part->first < part->past && is_blamed(&solver->search, i);
        usage[part->constraint] += bw_search_usage(&solver->search, i);
    }
}
