#include "api/solver/run.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "api/components/settings.h"
#include "api/kinds/kind.h"
#include "api/kinds/metric.h"
#include "api/model/projected.h"
#include "core/base/error.h"
#include "core/explain/reason_store.h"

static bool settle_explanations(bw_options *options, bw_error *error)
{
    bw_strategy *strategy = &options->strategy;
    const bw_order order = (bw_order)options->plan.order;
    const bool needs_them = order >= BW_ORDER_BACKJUMP;
    if (needs_them && strategy->explain == BW_EXPLAIN_NONE)
        return bw_fail(
            error, BW_BAD_INPUT,
            "backjump, dbt and repair work from explanations, so they take no --explain none");
    if (needs_them && strategy->explain == BW_EXPLAIN_AUTO)
        strategy->explain = BW_EXPLAIN_SIMILAR;
    if (strategy->explain == BW_EXPLAIN_REGULAR && strategy->explain_threshold == 0)
        strategy->explain_threshold = 1;
    const bool is_deep =
        needs_them || order == BW_ORDER_DFS || (order == BW_ORDER_AUTO && !options->samples);
    return strategy->explain <= BW_EXPLAIN_NONE || is_deep ||
           bw_fail(error, BW_BAD_INPUT,
                   "explanations need a search that goes deep, not one that spreads: "
                   "use --search dfs, backjump, dbt or repair, or --explain none");
}

/* Estimates, from the memory that large models of many shapes took. Small ones are not counted. */
static double bytes_to_propagate(const bw_model *model)
{
    const double bytes = 110 * (double)model->graph.nodes.count +
                         700 * (double)(model->comparisons.count + model->variables.count);
    return bytes > 0x1p22 ? bytes : 0;
}

static double bytes_for_slopes(const bw_problem *problem, double threads)
{
    double bytes = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_condition *condition = &problem->conditions[c];
        /* The equations share one tape, for all of which each worker needs room. */
        bytes += 900 + (double)condition->tape.code.count *
                           (300 + (condition->is_equation ? 250 * threads : 0));
    }
    return bytes > 0x1p22 ? bytes : 0;
}

static bool refuse_memory(const bw_run *run, double needed, const char *what, bw_error *error)
{
    return bw_fail(error, BW_BAD_INPUT, "%s: %s about %.0f MB, which is more than --memory-limit",
                   run->model->source_name, what, ceil(needed / 0x1p20));
}

/* A graph also fails at the limits of core/model/limits.h. */
static bool fail_to_build(const bw_run *run, bw_error *error)
{
    return errno == ENOMEM ? bw_fail_memory(error)
                           : bw_fail(error, BW_BAD_INPUT,
                                     "%s: the model is too large: with its derivatives, it passes "
                                     "the limit of %d operations, or that on constants",
                                     run->model->source_name, BW_MAX_NODES);
}

/* A paving can do without derivatives. Sets `used` to the estimate of the memory taken. */
static bool prepare(bw_run *run, const bw_kernel *kernel, double *used, bw_error *error)
{
    enum { GROWTH = 3 }; /* of a graph, by its derivatives */
    bw_options *options = &run->options;
    bw_strategy *strategy = &options->strategy;
    const double limit = options->plan.memory_limit ? (double)options->plan.memory_limit : INFINITY,
                 threads = options->plan.threads ? (double)options->plan.threads : 0;
    if ((*used = bytes_to_propagate(run->model)) > limit)
        return refuse_memory(run, *used, "the model needs", error);
    errno = 0;
    const bw_model *model = bw_rewrite(&run->forms, run->model, options);
    if (!model || !bw_problem_compile(&run->problem, model, kernel))
        return fail_to_build(run, error);
    run->problem.unused = run->forms.unused;
    if (!bw_wants_slopes(&run->problem, strategy))
        return true;
    const double slopes = bytes_for_slopes(&run->problem, threads > 0 ? threads
                                                          : *used > 0 ? bw_usable_cpus()
                                                                      : 1);
    const bool must_have = bw_recipe_for(&run->problem, strategy).needs_slopes,
               fits = *used + slopes <= 0.9 * limit || slopes == 0;
    if (!must_have && (!fits || model->graph.nodes.count > BW_MAX_NODES / GROWTH))
        return strategy->lacks_slopes = true;
    if ((*used += slopes) > limit)
        return refuse_memory(run, *used, "the model and its derivatives need", error);
    return bw_add_slopes(&run->problem, strategy) || fail_to_build(run, error);
}

/* Only where the reported boxes hold every solution, or every optimal one. */
static bool watch_for_outliers(bw_run *run)
{
    return (!bw_run_goal(run)->paves && !bw_searched_sense(&run->forms)) || run->options.excerpt ||
           !bw_has_counts(run->model) ||
           (run->delivery.outliers = bw_outlier_finder_create(&run->problem, run->model));
}

bool bw_run_init(bw_run *run, const bw_model *model, const bw_options *given, bw_sink sink,
                 bw_error *error)
{
    run->options = *given;
    run->kind = bw_run_kind_for(given);
    run->group = &bw_one_process;
    if (*given->projection &&
        !(model = run->projection = bw_projected_model(model, given->projection, error)))
        return false;
    run->model = model;
    run->leads = true;
    bw_delivery_init(&run->delivery, model->variables.count);
    bw_options *options = &run->options;
    bw_strategy *strategy = &options->strategy;
    strategy->metric = NULL; /* the options may be a copy of another run's */
    strategy->units = NULL;
    const bw_kernel *kernel = bw_kernel_for((bw_isa)options->isa);
    if (!kernel)
        return bw_fail(error, BW_BAD_INPUT, "--isa: this processor does not have %s",
                       options->isa == BW_ISA_AVX512 ? "avx512" : "avx2");
    if (!run->kind->settle(run, error) || !settle_explanations(options, error))
        return false;
    strategy->goal = bw_goal_for(model, strategy);
    if (options->components && !bw_pave_for_components(strategy, error))
        return false;
    double used;
    if (!prepare(run, kernel, &used, error))
        return false;
    if (strategy->eps == 0)
        strategy->eps = options->components ? bw_eps_for_components(&run->problem, options)
                                            : strategy->goal->default_eps(&run->problem);
    if (bw_searched_sense(&run->forms) && strategy->gap == 0)
        strategy->gap = 1e-4;
    bw_plan plan = options->plan;
    plan.total_boxes = options->samples;
    if (plan.memory_limit)
        plan.memory_limit = (uint64_t)bw_max((double)plan.memory_limit - used, 1);
    return (bw_search_init(&run->search, &run->problem, strategy, &plan, sink) &&
            watch_for_outliers(run)) ||
           bw_fail_memory(error);
}

void bw_run_free(bw_run *run)
{
    if (run->kind->free)
        run->kind->free(run);
    bw_search_free(&run->search);
    bw_delivery_free(&run->delivery);
    bw_problem_free(&run->problem);
    bw_metric_free(&run->metric);
    free(run->units);
    bw_rewriting_free(&run->forms);
    bw_model_destroy(run->projection);
    free(run->foreign_stats.at);
    run->group->free(run);
}

bool bw_run_may_write(const bw_run *run, const char *path, bw_error *error)
{
    const bw_bytes *files = &run->model->data_files;
    for (const char *file = files->at; file < BW_PAST(*files); file += strlen(file) + 1)
        if (bw_is_same_file(path, file))
            return bw_fail(error, BW_BAD_INPUT, "%s holds the model's data; write to another file",
                           path);
    const char *saved = run->source ? run->source->log.path
                        : run->log  ? run->log->out.name
                                    : NULL,
               *boxes = run->delivery.file ? bw_box_file_out(run->delivery.file)->path : NULL,
               *taken = bw_is_same_file(path, run->model->source_name) ? "model"
                        : saved && bw_is_same_file(path, saved)        ? "run file"
                        : boxes && bw_is_same_file(path, boxes)        ? "file of boxes"
                                                                       : NULL;
    return !taken ||
           bw_fail(error, BW_BAD_INPUT,
                   "%s is the %s; the model, the run file and the boxes must be different files",
                   path, taken);
}
