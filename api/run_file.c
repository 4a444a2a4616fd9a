/* Solvers and run files: keeping one, resuming from one, and exporting one. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/solver.h"
#include "api/stats.h"
#include "core/error.h"
#include "io/decimal.h"
#include "parallel/pending.h"

static void drop_log(bw_solver *solver)
{
    if (solver->log)
        bw_log_writer_free(solver->log);
    free(solver->log);
    solver->log = NULL;
}

static bool start_log(bw_solver *solver, const char *path, bool may_replace, bw_error *error)
{
    if (!(solver->log = calloc(1, sizeof *solver->log)))
        return bw_fail_memory(error);
    bool ok = bw_log_create(solver->log, path, may_replace, error) &&
              bw_run_write_model(solver->log, solver->model, error);
    if (!ok)
        drop_log(solver);
    return ok;
}

bool bw_solver_keep_run(bw_solver *solver, const char *path, bool may_overwrite, bw_error *error)
{
    if (solver->log || solver->source || solver->has_run || solver->replaced >= 0)
        return bw_fail(error, BW_BAD_INPUT, "a solver keeps one run file, named before it runs");
    bool replaces = may_overwrite && !bw_is_stream(path) && !access(path, F_OK);
    if (replaces && (solver->replaced = bw_log_lock(path, error)) < 0)
        return false;
    return start_log(solver, path, replaces, error);
}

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
    pthread_mutex_unlock(&log->out.lock);
    return true;
}

static bool log_frontier(bw_solver *solver, bw_error *error)
{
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

bool bw_solver_save(bw_solver *solver, bw_reason reason, bw_error *error)
{
    const bw_shape *shape = &solver->problem.shape;
    if (!bw_crew_compare_notes(solver, error) ||
        !bw_crew_pour(solver, log_frontier(solver, error), error))
        return false;
    bw_commit commit = {shape->variables, shape->comparisons, .reason = reason};
    commit.nodes = bw_crew_total(solver, bw_search_tally(&solver->search).nodes);
    commit.threads = (uint32_t)bw_crew_total(solver, (uint64_t)solver->search.running);
    commit.seconds = bw_solver_seconds(solver);
    snprintf(commit.isa, sizeof commit.isa, "%s", solver->summary.isa);
    const bool ok = bw_solver_follows(solver) || log_commit(solver, &commit, error);
    solver->marks.count = 0;
    return bw_crew_agree(solver, ok, error);
}

void bw_solver_close_run_files(bw_solver *solver)
{
    drop_log(solver);
    if (solver->replaced >= 0)
        close(solver->replaced);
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
    bw_model *model = bw_snapshot_open(source, path, !is_export, error)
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

typedef struct {
    bw_solver *solver;
    bw_box *spare;
} replay;

/* Whether a finished box is too wide for the smaller eps or gap. */
static bool is_too_wide(const bw_solver *solver, const bw_box *box)
{
    const bw_strategy *strategy = &solver->options.strategy;
    if (solver->forms.lifted)
        return box->stage != BW_STAGE_OPEN && box->memory[BW_ROLE] == BW_ROLE_NEAR_OPTIMUM;
    if (!bw_box_is_finished(box) || (box->stage == BW_STAGE_INNER && !strategy->is_sampling))
        return false;
    const bool may_stay_wide = box->stage == BW_STAGE_CERTIFIED && !strategy->is_sampling;
    for (size_t v = 0; v < solver->problem.shape.variables; v++)
        if (bw_can_split(box->x[v],
                         may_stay_wide ? bw_max(strategy->eps, strategy->eps_max) : strategy->eps))
            return true;
    return false;
}

static bool replay_pending(void *context, const bw_box *box, bw_error *error)
{
    replay *r = context;
    /* It would be written back as a finished row, which a run with an objective never has. */
    if (r->solver->forms.lifted && box->stage == BW_STAGE_CERTIFIED)
        return bw_log_damaged(&r->solver->source->log, "its boxes do not fit its model", error);
    if (r->solver->is_refining && is_too_wide(r->solver, box)) {
        memmove(r->spare, box, r->solver->problem.shape.bytes);
        r->spare->stage = BW_STAGE_FRESH;
        r->spare->memory[BW_ROLE] = BW_NO_ROLE;
        box = r->spare;
    }
    return bw_search_seed(&r->solver->search, box) || bw_fail_memory(error);
}

/* Moves the rows that are too wide back into the search, and copies the rest to the new file. */
static bool reopen_rows(replay *r, double *rows, size_t *count, bw_error *error)
{
    bw_solver *solver = r->solver;
    const size_t columns = solver->delivery.columns;
    size_t kept = 0;
    for (const double *row = rows; row < rows + *count * columns; row += columns) {
        bw_problem_root(&solver->problem, r->spare);
        bw_box_from_row(&solver->problem.shape, r->spare, row);
        r->spare->stage = (uint32_t)row[0];
        if (!is_too_wide(solver, r->spare))
            memmove(rows + kept++ * columns, row, columns * sizeof *row);
        else if (!replay_pending(r, r->spare, error))
            return false;
    }
    *count = kept;
    return !kept || bw_log_append(solver->log, BW_RECORD_FINISHED, rows,
                                  kept * columns * sizeof *rows, error);
}

static bool replay_finished(void *context, double *rows, size_t count, bw_error *error)
{
    replay *r = context;
    if (r->solver->forms.lifted)
        return bw_log_damaged(&r->solver->source->log, "its boxes do not fit its model", error);
    if (r->solver->is_refining && !reopen_rows(r, rows, &count, error))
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
    replay r = {solver, bw_allocate(1, solver->problem.shape.bytes)};
    if (!r.spare)
        return bw_fail_memory(error);
    if (solver->search.blame) /* what was cut away with no reason on record may rest on anything */
        memset(solver->search.blame, 0xff, bw_blame_bytes(&solver->search));
    bool ok = (!solver->is_refining || start_log(solver, source->log.path, true, error)) &&
              bw_snapshot_visit(
                  source, &solver->problem.shape,
                  (bw_snapshot_visitor){replay_finished, replay_pending, replay_blame, &r}, error);
    free(r.spare);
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
