/* Solvers and run files: starting one, opening one, and salvaging one. */
#include <stdlib.h>
#include <unistd.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "io/decimal.h"
#include "io/run/copy.h"

static void drop_log(bw_solver *solver)
{
    if (solver->log)
        bw_log_writer_free(solver->log);
    free(solver->log);
    solver->log = NULL;
}

bool bw_solver_start_log(bw_solver *solver, const char *path, bool may_replace, bw_error *error)
{
    if (!(solver->log = calloc(1, sizeof *solver->log)))
        return bw_fail_memory(error);
    bool ok = bw_log_create(solver->log, path, may_replace, error) &&
              bw_run_write_model(solver->log, solver->model, error);
    if (!ok)
        drop_log(solver);
    return ok;
}

bool bw_solver_may_write(const bw_solver *solver, const char *path, bw_error *error)
{
    const char *run = solver->source ? solver->source->log.path
                      : solver->log  ? solver->log->out.name
                                     : NULL,
               *boxes = solver->delivery.file ? bw_box_file_out(solver->delivery.file)->path : NULL,
               *taken = bw_is_same_file(path, solver->model->source_name) ? "model"
                        : run && bw_is_same_file(path, run)               ? "run file"
                        : boxes && bw_is_same_file(path, boxes)           ? "file of boxes"
                                                                          : NULL;
    return !taken ||
           bw_fail(error, BW_BAD_INPUT,
                   "%s is the %s; the model, the run file and the boxes must be different files",
                   path, taken);
}

bool bw_solver_keep_run(bw_solver *solver, const char *path, bool may_overwrite, bw_error *error)
{
    if (solver->log || solver->source || solver->has_run || solver->replaced >= 0)
        return bw_fail(error, BW_BAD_INPUT, "a solver keeps one run file, named before it runs");
    if (!bw_solver_may_write(solver, path, error))
        return false;
    bool replaces = may_overwrite && !bw_is_stream(path) && !access(path, F_OK);
    if (replaces && (solver->replaced = bw_log_lock(path, error)) < 0)
        return false;
    return bw_solver_start_log(solver, path, replaces, error);
}

void bw_solver_close_run_files(bw_solver *solver)
{
    drop_log(solver);
    bw_log_unlock(solver->replaced, solver->owner);
    if (solver->replaced >= 0)
        close(solver->replaced);
    bw_backlog_free(&solver->backlog);
    if (solver->source)
        bw_snapshot_free(solver->source);
    free(solver->source);
    bw_model_free(solver->source_model);
}

/* What a run has proved and thrown away holds for its own form of the model only. */
static bool keeps_model(const bw_options *old, const bw_options *anew, const char *path,
                        bw_error *error)
{
    if (bw_options_has(anew, "tolerance") && anew->tolerance != old->tolerance)
        return bw_fail(error, BW_BAD_INPUT,
                       "%s has the tolerance %s, and another makes another model; start a new run",
                       path, bw_numeral_of(old->tolerance).text);
    return !(anew->no_presolve && old->is_presolved) ||
           bw_fail(error, BW_BAD_INPUT, "%s began with presolve, and cannot go on without it",
                   path);
}

static bw_solver *solver_for(bw_snapshot *source, const bw_model *model, const bw_options *anew,
                             bw_error *error)
{
    bw_options options = {0};
    bw_error cause;
    if (!bw_options_read(&options, source->options, &cause)) {
        bw_log_damaged(&source->log, cause.message, error);
        return NULL;
    }
    if (anew->samples && !options.samples) {
        bw_fail(error, BW_BAD_INPUT, "%s is a paving, so it takes no number of samples",
                source->log.path);
        return NULL;
    }
    if (!keeps_model(&options, anew, source->log.path, error))
        return NULL;
    const bw_strategy before = options.strategy;
    bw_options_overlay(&options, anew);
    options.no_presolve = !options.is_presolved;
    options.keeps_plain_powers = !options.has_whole_powers;
    const bool spreads = anew->plan.order >= BW_ORDER_BFS && anew->plan.order <= BW_ORDER_DMDFS;
    if (spreads && !anew->strategy.explain)
        options.strategy.explain = BW_EXPLAIN_AUTO;
    bw_solver *solver = bw_solver_create(model, &options, error);
    if (solver)
        solver->is_refining = options.strategy.eps < before.eps ||
                              options.strategy.eps_max < before.eps_max ||
                              options.strategy.gap < before.gap;
    return solver;
}

static bw_solver *open_run(const char *path, const bw_options *anew, bool is_export,
                           bw_error *error)
{
    bw_snapshot *source = calloc(1, sizeof *source);
    if (!source) {
        bw_fail_memory(error);
        return NULL;
    }
    bw_model *model = bw_snapshot_open(source, path, is_export ? BW_TO_READ : BW_TO_RESUME, error)
                          ? bw_model_parse(source->model_name, source->model_text,
                                           strlen(source->model_text), error)
                          : NULL;
    bw_solver *solver = model ? solver_for(source, model, anew, error) : NULL;
    if (!solver) {
        bw_model_free(model);
        bw_snapshot_free(source);
        free(source);
        return NULL;
    }
    solver->source = source;
    solver->source_model = model;
    solver->is_export = is_export;
    solver->search.earlier.nodes = source->commit.nodes;
    return solver;
}

bw_solver *bw_solver_resume(const char *path, const bw_options *options, bw_error *error)
{
    return open_run(path, options ? options : &(bw_options){0}, false, error);
}

bw_solver *bw_solver_export(const char *path, bw_error *error)
{
    return open_run(path, &(bw_options){.plan = {BW_ORDER_DFS, .threads = 1}}, true, error);
}

bool bw_salvage(const char *run, const char *path, bool may_overwrite, bw_error *error)
{
    if (bw_is_same_file(run, path))
        return bw_fail(error, BW_BAD_INPUT, "%s is the run file; the copy needs another name",
                       path);
    bw_snapshot last;
    bw_log_writer log;
    const bool replaces = may_overwrite && !bw_is_stream(path) && !access(path, F_OK);
    const int replaced = replaces ? bw_log_lock(path, error) : -1;
    if (replaces && replaced < 0)
        return false;
    bool ok = bw_snapshot_open(&last, run, BW_TO_SALVAGE, error);
    if (ok) {
        ok = bw_log_create(&log, path, replaces, error) &&
             bw_snapshot_copy(&last, &log, (bw_interrupt){0}, error);
        bw_log_writer_free(&log);
    }
    bw_snapshot_free(&last);
    if (replaces)
        close(replaced);
    return ok;
}
