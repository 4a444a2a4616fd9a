/* Makes solvers: for a model, or from a run file. */
#include <stdlib.h>

#include "api/cluster/job.h"
#include "api/components/settings.h"
#include "api/kinds/kind.h"
#include "api/model/load.h"
#include "api/solver/blocks.h"
#include "api/solver/replay.h"
#include "core/base/error.h"
#include "core/explain/reason_store.h"
#include "io/decimal.h"

/* The one place that asks whether there are other processes. */
static bw_solver *create(const bw_model *model, const bw_options *options, bw_seeder *seed,
                         bw_error *error)
{
    bw_solver *solver = bw_solver_create(model, options, seed, error);
    if (solver && options->transport)
        bw_use_ranks(solver);
    return solver;
}

/* Frees the solver if that fails. */
static bw_solver *with_components_if_wanted(bw_solver *solver, bw_error *error)
{
    if (!solver || !solver->run.options.components)
        return solver;
    if (!(solver->components = bw_components_create(&solver->run, error))) {
        bw_solver_free(solver);
        return NULL;
    }
    solver->run.delivery.paving = &solver->components->paving;
    return solver;
}

/* Components keep the list, to say what they are of. */
bw_solver *bw_solver_new(const bw_model *model, const bw_options *given, bw_error *error)
{
    bw_options options = given ? *given : (bw_options){0};
    if (*options.vars && !options.excerpt && bw_run_kind_for(&options)->projects) {
        memcpy(options.projection, options.vars, sizeof options.vars);
        if (!options.components)
            *options.vars = 0;
        options.strategy.hint = NULL;
    }
    return with_components_if_wanted(create(model, &options, bw_seed_by_blocks, error), error);
}

static bool seed_from_source(bw_solver *solver, bw_error *error)
{
    return bw_replay(&solver->recorder, error);
}

/* What a run has proved and thrown away holds for its own form of the model only. */
static bool keeps_model(const bw_options *old, const bw_options *anew, const char *path,
                        bw_error *error)
{
    if (bw_options_has(anew, "tolerance") && anew->tolerance != old->tolerance)
        return bw_fail(error, BW_BAD_INPUT,
                       "%s has the tolerance %s, and another makes another model; start a new run",
                       path, bw_numeral_of(old->tolerance).text);
    const bw_run_kind *kind = bw_run_kind_for(old), *asked = bw_run_kind_for(anew);
    if (asked->mismatch && asked != kind)
        return bw_fail(error, BW_BAD_INPUT, "%s %s", path, asked->mismatch);
    if (*anew->vars && kind->has_fixed_vars && strcmp(anew->vars, old->vars) != 0)
        return bw_fail(error, BW_BAD_INPUT, "%s %s", path, kind->mismatch);
    if (*anew->vars && kind->projects && !anew->components && !old->components &&
        strcmp(anew->vars, old->projection) != 0)
        return bw_fail(error, BW_BAD_INPUT, "%s is no projection on %s; start a new run", path,
                       anew->vars);
    if (anew->scale && !old->scale && !old->samples)
        return bw_fail(
            error, BW_BAD_INPUT,
            "%s began without --scale, which gives --eps another meaning; start a new run", path);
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
    if (!keeps_model(&options, anew, source->log.path, error) ||
        (anew->components && !bw_check_is_paving(model, &options, source->log.path, error)))
        return NULL;
    const bw_strategy before = options.strategy;
    bw_options_overlay(&options, anew);
    if (*options.projection && !options.components)
        *options.vars = '\0';
    options.no_presolve = !options.is_presolved;
    options.keeps_plain_powers = !options.has_whole_powers;
    options.splits_unused = !options.pins_unused;
    const bool spreads = anew->plan.order >= BW_ORDER_BFS && anew->plan.order <= BW_ORDER_DMDFS;
    if (spreads && !anew->strategy.explain)
        options.strategy.explain = BW_EXPLAIN_AUTO;
    bw_solver *solver = create(model, &options, seed_from_source, error);
    if (solver && !solver->run.kind->seeds_itself)
        solver->recorder.is_refining = options.strategy.eps < before.eps ||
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
                          ? bw_model_parse_saved(source->model_name, source->model_text,
                                                 strlen(source->model_text), error)
                          : NULL;
    bw_solver *solver = model ? solver_for(source, model, anew, error) : NULL;
    if (!solver) {
        bw_model_free(model);
        bw_snapshot_free(source);
        free(source);
        return NULL;
    }
    solver->run.source = source;
    solver->own_model = model;
    solver->run.is_export = is_export;
    solver->run.search.earlier_nodes = source->commit.nodes;
    return solver;
}

bw_solver *bw_solver_resume(const char *path, const bw_options *options, bw_error *error)
{
    return with_components_if_wanted(
        open_run(path, options ? options : &(bw_options){0}, false, error), error);
}

bw_solver *bw_solver_export_boxes(const char *path, bw_error *error)
{
    return open_run(path, &(bw_options){.plan = {BW_ORDER_DFS, .threads = 1}}, true, error);
}

bw_solver *bw_solver_export(const char *path, bw_error *error)
{
    return with_components_if_wanted(bw_solver_export_boxes(path, error), error);
}

bw_solver *bw_solver_export_components(const char *path, const bw_options *options, bw_error *error)
{
    bw_options anew = options ? *options : (bw_options){0};
    if (!bw_settle_clustering_options(&anew, error))
        return NULL;
    return with_components_if_wanted(open_run(path, &anew, true, error), error);
}
