/* The public functions on solvers: they tie a model, a search and the outputs together. */
#include <stdlib.h>

#include "api/census.h"
#include "api/delivery.h"
#include "api/options.h"
#include "core/error.h"
#include "core/rounding.h"
#include "parallel/machine.h"

struct bw_solver {
    bw_search search;
    bw_options options;
    bw_problem problem;
    bw_delivery delivery;
    bw_progress_callback *progress;
    void *progress_context;
    bw_summary summary;
    double start;
    bool has_run;
};

/* Seconds between pauses, at which slow runs also pass on the boxes that they hold. */
#define PAUSE_INTERVAL 0.25

static bool accept_rows(void *context, const double *rows, size_t count, bw_error *error)
{
    bw_solver *solver = context;
    return bw_deliver(&solver->delivery, rows, count, error);
}

static bool set_up(bw_solver *solver, const bw_model *model, bw_error *error)
{
    bw_strategy *strategy = &solver->options.strategy;
    const bw_kernel *kernel = bw_kernel_for((bw_isa)solver->options.isa);
    if (!kernel)
        return bw_fail(error, BW_BAD_INPUT, "--isa: this processor does not have %s",
                       solver->options.isa == BW_ISA_AVX512 ? "avx512" : "avx2");
    if (strategy->eps == 0)
        strategy->eps = bw_model_equation_count(model) >= model->variables.count ? 1e-8 : 1e-3;
    solver->summary = (bw_summary){BW_RUNNING, .eps = strategy->eps, .isa = kernel->name};
    if (!bw_problem_init(&solver->problem, model, kernel) ||
        !bw_search_init(&solver->search, &solver->problem, strategy, &solver->options.plan,
                        (bw_sink){accept_rows, solver}))
        return bw_fail_memory(error);
    bw_box *root = bw_search_seed(&solver->search);
    if (!root)
        return bw_fail_memory(error);
    bw_problem_root(&solver->problem, root);
    return true;
}

bw_solver *bw_solver_new(const bw_model *model, const bw_options *options, bw_error *error)
{
    bw_solver *solver = bw_allocate(1, sizeof *solver);
    if (!solver) {
        bw_fail_memory(error);
        return NULL;
    }
    if (options)
        solver->options = *options;
    bw_delivery_init(&solver->delivery, model->variables.count);
    bw_rounding callers = bw_round_nearest();
    bool ok = set_up(solver, model, error);
    bw_round_restore(callers);
    if (ok)
        return solver;
    bw_solver_free(solver);
    return NULL;
}

void bw_solver_free(bw_solver *solver)
{
    if (!solver)
        return;
    bw_search_free(&solver->search);
    bw_problem_free(&solver->problem);
    bw_delivery_free(&solver->delivery);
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

bool bw_solver_write_boxes(bw_solver *solver, const char *path, bw_error *error)
{
    if (solver->delivery.file || solver->has_run)
        return bw_fail(error, BW_BAD_INPUT,
                       "a solver writes one file of boxes, named before it runs");
    solver->delivery.file = bw_box_file_open(path, solver->problem.model, error);
    return solver->delivery.file != NULL;
}

static void summarise(bw_solver *solver)
{
    bw_take_census(&solver->search, &solver->summary);
    solver->summary.seconds = bw_now() - solver->start;
}

static double at_pause(void *context, bw_search *search)
{
    (void)search;
    bw_solver *solver = context;
    double begun = bw_now();
    if (solver->progress) {
        summarise(solver);
        solver->progress(solver->progress_context, &solver->summary);
    }
    /* A census of a huge frontier is slow; keep it to a small share of the run. */
    return bw_max(PAUSE_INTERVAL, 50 * (bw_now() - begun));
}

static void put_pending(void *outbox, const bw_box *box) { bw_outbox_put(outbox, box, BW_PENDING); }

static bool deliver_pending(bw_solver *solver, bw_error *error)
{
    if (!solver->delivery.file && !solver->delivery.callback)
        return true;
    bw_outbox outbox;
    if (!bw_outbox_init(&outbox, &solver->problem.shape, solver->search.sink))
        return bw_fail_memory(error);
    bw_search_visit_pending(&solver->search, put_pending, &outbox);
    bw_outbox_flush(&outbox);
    bw_outbox_free(&outbox);
    return !outbox.failed || bw_fail(error, outbox.error.code, "%s", outbox.error.message);
}

static void conclude(bw_solver *solver)
{
    summarise(solver);
    bw_summary *summary = &solver->summary;
    uint64_t finished =
        summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] + summary->boxes[BW_UNDECIDED];
    summary->status = summary->boxes[BW_PENDING] ? BW_STOPPED
                      : finished                 ? BW_COMPLETE
                                                 : BW_INFEASIBLE;
    summary->reason = summary->status == BW_STOPPED ? (bw_reason)atomic_load(&solver->search.reason)
                                                    : BW_NO_REASON;
}

bool bw_solver_run(bw_solver *solver, bw_error *error)
{
    if (solver->has_run)
        return bw_fail(error, BW_BAD_INPUT, "this solver has already run");
    solver->has_run = true;
    bw_rounding callers = bw_round_nearest();
    solver->start = bw_now();
    bool ok = bw_search_run(&solver->search, at_pause, solver, PAUSE_INTERVAL, error) &&
              deliver_pending(solver, error) &&
              (!solver->delivery.file || bw_box_file_commit(solver->delivery.file, error));
    if (ok)
        conclude(solver);
    bw_round_restore(callers);
    return ok;
}

void bw_solver_stop(bw_solver *solver) { bw_search_stop(&solver->search, BW_SIGNAL); }

const bw_summary *bw_solver_summary(const bw_solver *solver) { return &solver->summary; }

const double *bw_solver_first_boxes(const bw_solver *solver, size_t *count)
{
    *count = solver->delivery.first.count / solver->delivery.columns;
    return solver->delivery.first.at;
}
