/* A run of `ranges`: what it watches, and the enclosure and the solution at each end. */
#include <stdlib.h>

#include "api/kinds/kind.h"
#include "api/solver/solver.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/contract/propagator.h"
#include "core/explain/reason_store.h"
#include "strategies/goal/ends.h"

typedef struct {
    BW_ARRAY(bw_value_range) list; /* empty until the run has ended */
    double *rows;                  /* by end: its solution */
} kept_ranges;

static bool suits(const bw_options *options) { return options->strategy.wants_ranges; }

static bool settle(bw_run *run, bw_error *error)
{
    enum { MOST_BOUNDS = 1 << 24 }; /* in the solutions that each thread may keep */
    bw_options *options = &run->options;
    if (options->samples || options->scale || options->strategy.explain > BW_EXPLAIN_NONE ||
        options->plan.order >= BW_ORDER_BACKJUMP)
        return bw_fail(error, BW_BAD_INPUT, "ranges takes no %s",
                       options->samples ? "number of samples"
                       : options->scale ? "--scale: its gap is already relative to each range"
                                        : "explanations, and no search that needs them");
    if (options->strategy.gap == 0)
        options->strategy.gap = 1e-2;
    bw_watched *watched = &run->forms.watched;
    if (!bw_watched_init(watched, run->model, options->vars, error))
        return false;
    return 2 * watched->nodes.count * (run->model->variables.count + watched->nodes.count) <=
               MOST_BOUNDS ||
           bw_fail(error, BW_BAD_INPUT,
                   "%s: a solution at each end of %zu ranges would take too much memory; pick "
                   "fewer with --vars",
                   run->model->source_name, watched->nodes.count);
}

static bool init(bw_run *run, bw_summary *summary)
{
    const size_t count = summary->ranges = run->forms.watched.nodes.count;
    kept_ranges *kept = run->kind_state = calloc(1, sizeof *kept);
    return kept && BW_RESERVE(kept->list, count) &&
           (kept->rows = bw_allocate(2 * count * run->delivery.columns, sizeof(double)));
}

static void free_state(bw_run *run)
{
    kept_ranges *kept = run->kind_state;
    if (!kept)
        return;
    free(kept->list.at);
    free(kept->rows);
    free(kept);
}

/* If memory runs out, it cannot be ruled out. */
static bool may_be_undefined(const bw_problem *problem, size_t variable)
{
    if (variable < problem->stated)
        return false;
    const size_t c = bw_stated_comparisons(problem->model) + variable - problem->stated;
    if (!problem->model->graph.nodes.at[problem->model->comparisons.at[c].expression].is_partial)
        return false;
    bw_propagator p;
    bw_box *domain = bw_propagator_init(&p, problem) ? bw_allocate(1, problem->shape.bytes) : NULL;
    bool is_doubtful = true;
    if (domain) {
        bw_interval value;
        bw_initial_box(problem, domain);
        const bw_rounding nearest = bw_round_upward();
        is_doubtful =
            problem->kernel->evaluate(&p.scratch, &problem->conditions[c].tape, &domain, 1, &value)
                .doubtful;
        bw_round_restore(nearest);
    }
    free(domain);
    bw_propagator_free(&p);
    return is_doubtful;
}

static const double *keep_solution(kept_ranges *kept, const bw_run *run, size_t end)
{
    const bw_box *solution = run->search.task.ends->solutions[end];
    if (!solution)
        return NULL;
    double *row = kept->rows + end * run->delivery.columns;
    row[0] = BW_CERTIFIED;
    for (size_t v = 0; v < run->problem.stated; v++) {
        row[1 + 2 * v] = 0.0 + bw_lo(solution->x[v]);
        row[2 + 2 * v] = 0.0 + solution->x[v].hi;
    }
    return row;
}

/* The status must speak of the gap, and not of the boxes. The sums with zero turn -0 into 0. */
static void conclude(bw_run *run, bw_summary *summary)
{
    kept_ranges *kept = run->kind_state;
    const bw_range_ends *ends = run->search.task.ends;
    summary->open_ends = 0;
    for (size_t i = 0; i < ends->count / 2; i++) {
        double inner[2], outer[2];
        for (size_t side = 0; side < 2; side++) {
            inner[side] = run->group->largest(run, bw_reached(ends, 2 * i + side));
            outer[side] = run->group->largest(run, ends->bounds[2 * i + side]);
        }
        bw_value_range *range = &kept->list.at[kept->list.count++];
        *range = (bw_value_range){run->forms.watched.names.at[i],
                                  {0.0 - outer[0], 0.0 - inner[0]},
                                  {0.0 + inner[1], 0.0 + outer[1]},
                                  .may_be_undefined =
                                      may_be_undefined(&run->problem, ends->variables[i])};
        for (size_t side = 0; side < 2; side++) {
            range->solutions[side] = keep_solution(kept, run, 2 * i + side);
            range->is_closed[side] =
                summary->status == BW_INFEASIBLE ||
                bw_is_closed(&run->options.strategy, inner[side], outer[side], inner[0] + inner[1]);
            summary->open_ends += !range->is_closed[side];
        }
    }
    if (summary->status == BW_COMPLETE && summary->open_ends) {
        summary->status = BW_STOPPED;
        summary->reason = BW_PRECISION_LIMIT;
    } else if (summary->status == BW_STOPPED && !summary->open_ends) {
        summary->status = BW_COMPLETE;
        summary->reason = BW_NO_REASON;
    }
}

const bw_run_kind bw_ranging_run = {
    .suits = suits,
    .settle = settle,
    .init = init,
    .free = free_state,
    .conclude = conclude,
    .mismatch = "was not made for these ranges; start a new run",
    .has_fixed_vars = true,
};

const bw_value_range *bw_solver_range(const bw_solver *solver, size_t index)
{
    const kept_ranges *kept = solver->run.kind == &bw_ranging_run ? solver->run.kind_state : NULL;
    return kept && index < kept->list.count ? &kept->list.at[index] : NULL;
}
