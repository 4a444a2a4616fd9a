#include "api/cluster/job.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/cluster/outputs.h"
#include "api/cluster/results.h"
#include "api/kinds/kind.h"
#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/rounding.h"
#include "io/minibex/minibex.h"
#include "io/spool.h"

/* Followed by the model's name and text, each with its NUL, and an excerpt's two arrays. */
typedef struct {
    char release[64];
    bw_options options; /* its pointers mean nothing to a follower */
    uint64_t variables, comparisons;
    bool is_excerpt, keeps_run, writes_file, is_npy, is_funnelled;
    bw_address run_file, box_file;
} job;

static void name_release(char *release, size_t size)
{
    snprintf(release, size, "%s %zu", bw_version(), sizeof(job));
}

static bool join_ranks(bw_run *run, const bw_transport *transport, bw_error *error)
{
    bw_rank *rank = run->group_state = bw_allocate(1, sizeof *rank);
    if (!rank)
        return bw_fail_memory(error);
    rank->transport = transport;
    rank->run_file = rank->box_file = rank->rows =
        (bw_outfile){-1, .lock = PTHREAD_MUTEX_INITIALIZER};
    return bw_cluster_init(&rank->cluster, &run->search, transport) || bw_fail_memory(error);
}

static void free_rank(bw_run *run)
{
    bw_rank *rank = bw_rank_of(run);
    if (!rank)
        return;
    bw_cluster_free(&rank->cluster);
    bw_outfile_free(&rank->run_file);
    bw_outfile_free(&rank->box_file);
    bw_outfile_free(&rank->rows);
    bw_model_destroy(rank->excerpt);
    free(rank);
}

static bool describe_outputs(bw_run *run, job *j, bw_error *error)
{
    bw_box_file *file = run->delivery.file;
    j->is_funnelled = bw_rank_of(run)->is_funnelled =
        run->delivery.keeps_all || run->delivery.callback || run->delivery.paving ||
        run->delivery.outliers || (file && !bw_box_file_out(file)->temporary);
    j->keeps_run = run->log != NULL;
    j->writes_file = file && !j->is_funnelled;
    j->is_npy = file && bw_box_file_is_npy(file);
    return (!j->keeps_run || bw_outfile_address(&run->log->out, &j->run_file, error)) &&
           (!j->writes_file || bw_outfile_address(bw_box_file_out(file), &j->box_file, error));
}

static bool write_job(bw_run *run, bw_bytes *bytes, bw_error *error)
{
    const bw_excerpt *excerpt = run->options.excerpt;
    const bw_model *model = excerpt ? excerpt->whole : run->model;
    job j = {.options = run->options,
             run->problem.shape.variables,
             run->problem.shape.comparisons,
             excerpt != NULL};
    name_release(j.release, sizeof j.release);
    if (!describe_outputs(run, &j, error))
        return false;
    return (bw_bytes_add(bytes, &j, sizeof j) &&
            bw_bytes_add(bytes, model->source_name, strlen(model->source_name) + 1) &&
            bw_bytes_add(bytes, model->source, strlen(model->source) + 1) &&
            (!excerpt ||
             (bw_bytes_add(bytes, excerpt->is_kept, model->parts.count) &&
              bw_bytes_add(bytes, excerpt->is_bound_kept, 2 * model->variables.count)))) ||
           bw_fail_memory(error);
}

/* A follower has its job already. */
static bool begin(bw_run *run, bw_error *error)
{
    const bw_transport *transport = run->options.transport;
    if (!run->leads)
        return true;
    bw_bytes bytes = {0};
    const bool ok = join_ranks(run, transport, error) && write_job(run, &bytes, error);
    if (ok)
        bw_tell_all(transport, bytes.at, bytes.count);
    free(bytes.at);
    return ok && bw_agree(transport, true, error);
}

static const bw_group ranks = {begin,
                               free_rank,
                               bw_ranks_agree,
                               bw_ranks_sum,
                               bw_ranks_largest,
                               bw_ranks_flush,
                               bw_ranks_collect,
                               bw_ranks_add_up,
                               bw_ranks_share_first_boxes,
                               true};

void bw_use_ranks(bw_solver *solver)
{
    solver->run.group = &ranks;
    solver->summary.ranks = solver->run.options.transport->ranks;
}

void bw_transport_dismiss(const bw_transport *transport) { bw_tell_all(transport, NULL, 0); }

static bw_model *read_model(const char *name, const char *text, bw_error *error)
{
    bw_model *model = bw_model_create(name);
    if (model && (model->source = strdup(text)) ? bw_minibex_read(model, error)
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
    if (!bw_run_kind_for(&options)->has_one_seed)
        options.strategy.seed = bw_mix(options.strategy.seed + (uint64_t)transport->rank);
    return options;
}

static void spool_rows(void *context, const double *rows, size_t count)
{
    bw_run *run = context;
    bw_rank *rank = bw_rank_of(run);
    rank->has_lost_rows =
        rank->has_lost_rows ||
        !bw_outfile_write(&rank->rows, rows, count * run->delivery.columns * sizeof *rows,
                          &rank->rows_error);
}

static bool open_outputs(bw_run *run, const job *j, bw_error *error)
{
    bw_rank *rank = bw_rank_of(run);
    if ((rank->is_funnelled = j->is_funnelled)) {
        run->delivery.callback = spool_rows;
        run->delivery.context = run;
        if (!bw_spool_open(&rank->rows, error))
            return false;
    }
    if (j->writes_file && (!bw_outfile_join(&rank->box_file, &j->box_file, error) ||
                           !(run->delivery.file = bw_box_file_spool(j->is_npy, run->model, error))))
        return false;
    if (j->keeps_run && !(run->log = calloc(1, sizeof *run->log)))
        return bw_fail_memory(error);
    return !j->keeps_run || (bw_spool_open(&run->log->out, error) &&
                             bw_outfile_join(&rank->run_file, &j->run_file, error));
}

static bool fits(const job *j, const bw_run *run, bw_error *error)
{
    return (run->problem.shape.variables == j->variables &&
            run->problem.shape.comparisons == j->comparisons) ||
           bw_fail(error, BW_BAD_INPUT, "the model's text does not give rank 0's model");
}

/* A follower gets its boxes from the other ranks. */
static bool seed_nothing(bw_solver *solver, bw_error *error)
{
    (void)solver, (void)error;
    return true;
}

static bw_solver *solver_for(const job *j, const bw_transport *transport, bw_error *error)
{
    const char *name = (const char *)(j + 1), *text = name + strlen(name) + 1;
    const bool *is_kept = (const bool *)text + strlen(text) + 1;
    const bw_options options = options_of(j, transport);
    bw_model *whole = read_model(name, text, error), *excerpt = NULL;
    if (whole && j->is_excerpt &&
        !(excerpt = bw_excerpt_model(&(bw_excerpt){whole, is_kept, is_kept + whole->parts.count})))
        bw_fail_memory(error);
    const bw_model *model = j->is_excerpt ? excerpt : whole;
    bw_solver *solver = model ? bw_solver_create(model, &options, seed_nothing, error) : NULL;
    bw_run *run = solver ? &solver->run : NULL;
    if (run) {
        bw_use_ranks(solver);
        run->leads = false;
    }
    if (run && fits(j, run, error) && join_ranks(run, transport, error) &&
        open_outputs(run, j, error)) {
        solver->own_model = whole;
        bw_rank_of(run)->excerpt = excerpt;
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
