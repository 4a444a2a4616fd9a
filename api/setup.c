/* From a model and options to a problem and a search, within the memory limit. */
#include <errno.h>

#include "api/picture.h"
#include "api/solver.h"
#include "core/base/error.h"
#include "parallel/machine/machine.h"

static double default_eps(const bw_problem *problem, const bw_strategy *strategy)
{
    return strategy->is_sampling                            ? 1e-6
           : problem->is_square || problem->model->appended ? 1e-8
                                                            : 1e-3;
}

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

static bool settle_metric(bw_solver *solver, bw_error *error)
{
    bw_options *options = &solver->options;
    if ((*options->vars || options->scale) &&
        (!options->samples || options->plan.order != BW_ORDER_AUTO))
        return bw_fail(error, BW_BAD_INPUT, "--%s goes with 'sample' and its default search",
                       options->scale ? "scale" : "vars");
    options->strategy.metric = &solver->metric;
    solver->delivery.keeps_all = options->samples > 0;
    return !options->samples || bw_metric_init(&solver->metric, solver->model, options, error);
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

static bool refuse_memory(const bw_solver *solver, double needed, const char *what, bw_error *error)
{
    return bw_fail(error, BW_BAD_INPUT, "%s: %s about %.0f MB, which is more than --memory-limit",
                   solver->model->source_name, what, ceil(needed / 0x1p20));
}

/* A graph also fails at the limits of core/model/limits.h. */
static bool fail_to_build(const bw_solver *solver, bw_error *error)
{
    return errno == ENOMEM ? bw_fail_memory(error)
                           : bw_fail(error, BW_BAD_INPUT,
                                     "%s: the model is too large: with its derivatives, it passes "
                                     "the limit of %d operations, or that on constants",
                                     solver->model->source_name, BW_MAX_NODES);
}

/* A paving can do without derivatives. Sets `used` to the estimate of the memory taken. */
static bool prepare(bw_solver *solver, const bw_kernel *kernel, double *used, bw_error *error)
{
    enum { GROWTH = 3 }; /* of a graph, by its derivatives */
    bw_options *options = &solver->options;
    bw_strategy *strategy = &options->strategy;
    const double limit = options->plan.memory_limit ? (double)options->plan.memory_limit : INFINITY,
                 threads = options->plan.threads ? (double)options->plan.threads : 0;
    if ((*used = bytes_to_propagate(solver->model)) > limit)
        return refuse_memory(solver, *used, "the model needs", error);
    errno = 0;
    const bw_model *model = bw_rewrite(&solver->forms, solver->model, options);
    if (!model || !bw_problem_compile(&solver->problem, model, kernel))
        return fail_to_build(solver, error);
    if (!bw_wants_slopes(&solver->problem, strategy))
        return true;
    const double slopes = bytes_for_slopes(&solver->problem, threads > 0 ? threads
                                                             : *used > 0 ? bw_usable_cpus()
                                                                         : 1);
    const bool must_have = model->appended || strategy->is_sampling,
               fits = *used + slopes <= 0.9 * limit || slopes == 0;
    if (!must_have && (!fits || model->graph.nodes.count > BW_MAX_NODES / GROWTH))
        return strategy->lacks_slopes = true;
    if ((*used += slopes) > limit)
        return refuse_memory(solver, *used, "the model and its derivatives need", error);
    return bw_add_slopes(&solver->problem, strategy) || fail_to_build(solver, error);
}

bool bw_solver_set_up(bw_solver *solver, const bw_model *model, bw_error *error)
{
    bw_options *options = &solver->options;
    bw_strategy *strategy = &options->strategy;
    const bw_kernel *kernel = bw_kernel_for((bw_isa)options->isa);
    if (!kernel)
        return bw_fail(error, BW_BAD_INPUT, "--isa: this processor does not have %s",
                       options->isa == BW_ISA_AVX512 ? "avx512" : "avx2");
    if (!settle_explanations(options, error))
        return false;
    strategy->is_sampling = options->samples > 0;
    const bw_sense sense = strategy->is_sampling ? BW_NO_OBJECTIVE : model->sense;
    solver->model = model;
    if (!settle_metric(solver, error))
        return false;
    double used;
    if (!prepare(solver, kernel, &used, error))
        return false;
    bw_plan plan = options->plan;
    if (plan.memory_limit)
        plan.memory_limit = (uint64_t)bw_max((double)plan.memory_limit - used, 1);
    if (strategy->eps == 0)
        strategy->eps = default_eps(&solver->problem, strategy);
    if (sense && strategy->gap == 0)
        strategy->gap = 1e-4;
    solver->summary = (bw_summary){BW_RUNNING,
                                   .eps = strategy->eps,
                                   .isa = kernel->name,
                                   .samples = options->samples,
                                   .sense = sense,
                                   .gap = strategy->gap,
                                   .tolerance = options->tolerance,
                                   .ranks = options->transport ? options->transport->ranks : 1};
    return bw_search_init(&solver->search, &solver->problem, strategy, &plan,
                          (bw_sink){bw_solver_accept_rows, solver}) ||
           bw_fail_memory(error);
}
