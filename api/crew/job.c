/* How a search reaches the followers: as the model's text and the options. */
#include <stdio.h>
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/rounding.h"
#include "io/minibex/minibex.h"
#include "io/spool.h"

/* Followed by the model's name and text, each with its NUL, and an excerpt's two arrays. */
typedef struct {
    char release[64];
    bw_options options; /* its pointers mean nothing to a follower */
    uint64_t added_from, variables, comparisons;
    bool is_excerpt, keeps_run, writes_file, is_npy, is_funnelled;
    bw_address run_file, box_file;
} job;

static void name_release(char *release, size_t size)
{
    snprintf(release, size, "%s %zu", bw_version(), sizeof(job));
}

bool bw_solver_follows(const bw_solver *solver)
{
    return solver->crew && solver->crew->transport->rank != BW_LEADER;
}

static bool make_crew(bw_solver *solver, const bw_transport *transport, bw_error *error)
{
    bw_crew *crew = solver->crew = bw_allocate(1, sizeof *crew);
    if (!crew)
        return bw_fail_memory(error);
    crew->transport = transport;
    crew->run_file = crew->box_file = crew->rows =
        (bw_outfile){-1, .lock = PTHREAD_MUTEX_INITIALIZER};
    return bw_cluster_init(&crew->cluster, &solver->search, transport) || bw_fail_memory(error);
}

void bw_crew_free(bw_crew *crew)
{
    if (!crew)
        return;
    bw_cluster_free(&crew->cluster);
    bw_outfile_free(&crew->run_file);
    bw_outfile_free(&crew->box_file);
    bw_outfile_free(&crew->rows);
    bw_model_destroy(crew->excerpt);
    bw_model_destroy(crew->whole);
    free(crew);
}

static bool describe_outputs(bw_solver *solver, job *j, bw_error *error)
{
    bw_box_file *file = solver->delivery.file;
    j->is_funnelled = solver->crew->is_funnelled = solver->options.samples ||
                                                   solver->delivery.callback ||
                                                   (file && !bw_box_file_out(file)->temporary);
    j->keeps_run = solver->log != NULL;
    j->writes_file = file && !j->is_funnelled;
    j->is_npy = file && bw_box_file_is_npy(file);
    return (!j->keeps_run || bw_outfile_address(&solver->log->out, &j->run_file, error)) &&
           (!j->writes_file || bw_outfile_address(bw_box_file_out(file), &j->box_file, error));
}

static bool write_job(bw_solver *solver, bw_bytes *bytes, bw_error *error)
{
    const bw_excerpt *excerpt = solver->options.excerpt;
    const bw_model *model = excerpt ? excerpt->whole : solver->model;
    job j = {.options = solver->options,
             excerpt ? excerpt->added_from : SIZE_MAX,
             solver->problem.shape.variables,
             solver->problem.shape.comparisons,
             excerpt != NULL};
    name_release(j.release, sizeof j.release);
    if (!describe_outputs(solver, &j, error))
        return false;
    return (bw_bytes_add(bytes, &j, sizeof j) &&
            bw_bytes_add(bytes, model->source_name, strlen(model->source_name) + 1) &&
            bw_bytes_add(bytes, model->source, strlen(model->source) + 1) &&
            (!excerpt ||
             (bw_bytes_add(bytes, excerpt->is_kept, model->parts.count) &&
              bw_bytes_add(bytes, excerpt->is_bound_kept, 2 * model->variables.count)))) ||
           bw_fail_memory(error);
}

bool bw_crew_begin(bw_solver *solver, bw_error *error)
{
    const bw_transport *transport = solver->options.transport;
    if (!transport || solver->crew)
        return true;
    bw_bytes bytes = {0};
    const bool ok = make_crew(solver, transport, error) && write_job(solver, &bytes, error);
    if (ok)
        bw_tell_all(transport, bytes.at, bytes.count);
    free(bytes.at);
    return ok && bw_agree(transport, true, error);
}

void bw_transport_dismiss(const bw_transport *transport) { bw_tell_all(transport, NULL, 0); }

static bw_model *read_model(const job *j, const char *name, const char *text, bw_error *error)
{
    bw_model *model = bw_model_create(name);
    if (model && (model->source = strdup(text)) ? bw_minibex_read(model, j->added_from, error)
                                                : bw_fail_memory(error))
        return model;
    bw_model_destroy(model);
    return NULL;
}

static bw_options options_of(const job *j, const bw_transport *transport)
{
    bw_options options = j->options;
    bw_options_use_transport(&options, transport);
    options.excerpt = NULL;
    options.plan.cancel = NULL;
    options.clock_start = 0;
    options.strategy.hint = NULL;
    options.strategy.seed = bw_mix(options.strategy.seed + (uint64_t)transport->rank);
    return options;
}

static void spool_rows(void *context, const double *rows, size_t count)
{
    bw_solver *solver = context;
    bw_crew *crew = solver->crew;
    crew->has_lost_rows =
        crew->has_lost_rows ||
        !bw_outfile_write(&crew->rows, rows, count * solver->delivery.columns * sizeof *rows,
                          &crew->rows_error);
}

static bool open_outputs(bw_solver *solver, const job *j, bw_error *error)
{
    bw_crew *crew = solver->crew;
    if ((crew->is_funnelled = j->is_funnelled)) {
        bw_solver_on_boxes(solver, spool_rows, solver);
        if (!bw_spool_open(&crew->rows, error))
            return false;
    }
    if (j->writes_file &&
        (!bw_outfile_join(&crew->box_file, &j->box_file, error) ||
         !(solver->delivery.file = bw_box_file_spool(j->is_npy, solver->model, error))))
        return false;
    if (j->keeps_run && !(solver->log = calloc(1, sizeof *solver->log)))
        return bw_fail_memory(error);
    return !j->keeps_run || (bw_spool_open(&solver->log->out, error) &&
                             bw_outfile_join(&crew->run_file, &j->run_file, error));
}

static bool fits(const job *j, const bw_solver *solver, bw_error *error)
{
    return (solver->problem.shape.variables == j->variables &&
            solver->problem.shape.comparisons == j->comparisons) ||
           bw_fail(error, BW_BAD_INPUT, "the model's text does not give rank 0's model");
}

static bw_solver *solver_for(const job *j, const bw_transport *transport, bw_error *error)
{
    const char *name = (const char *)(j + 1), *text = name + strlen(name) + 1;
    const bool *is_kept = (const bool *)text + strlen(text) + 1;
    const bw_options options = options_of(j, transport);
    bw_model *whole = read_model(j, name, text, error), *excerpt = NULL;
    if (whole && j->is_excerpt &&
        !(excerpt = bw_excerpt_model(
              &(bw_excerpt){whole, j->added_from, is_kept, is_kept + whole->parts.count})))
        bw_fail_memory(error);
    const bw_model *model = j->is_excerpt ? excerpt : whole;
    bw_solver *solver = model ? bw_solver_create(model, &options, error) : NULL;
    if (solver && fits(j, solver, error) && make_crew(solver, transport, error) &&
        open_outputs(solver, j, error)) {
        solver->crew->whole = whole;
        solver->crew->excerpt = excerpt;
        return solver;
    }
    bw_solver_free(solver);
    bw_model_destroy(excerpt);
    bw_model_destroy(whole);
    return NULL;
}

static bool is_same_release(const job *j, bw_error *error)
{
    char release[sizeof j->release];
    name_release(release, sizeof release);
    return !strcmp(release, j->release) ||
           bw_fail(error, BW_SYSTEM_FAILURE, "this is not the release that rank 0 runs");
}

bw_solver *bw_solver_join(const bw_transport *transport)
{
    for (;;) {
        bw_bytes bytes = {0};
        bw_error error;
        const bool has_heard = bw_listen(transport, &bytes) || bw_fail_memory(&error);
        if (has_heard && !bytes.count)
            return NULL;
        const job *j = (const job *)bytes.at;
        const bw_rounding callers = bw_round_nearest();
        bw_solver *solver =
            has_heard && is_same_release(j, &error) ? solver_for(j, transport, &error) : NULL;
        bw_round_restore(callers);
        free(bytes.at);
        if (bw_agree(transport, solver != NULL, &error))
            return solver;
        bw_solver_free(solver);
    }
}
