#include "api/components/settings.h"

#include "api/kinds/kind.h"
#include "core/base/error.h"
#include "strategies/goal/goal.h"
#include "strategies/pilot.h"

bool bw_pave_for_components(bw_strategy *strategy, bw_error *error)
{
    if (strategy->goal == &bw_optimising_goal)
        strategy->goal = &bw_paving_goal;
    return strategy->goal == &bw_paving_goal ||
           bw_fail(error, BW_BAD_INPUT,
                   "components are those of a paving, so they go with no other job");
}

static bool is_late(void *deadline) { return bw_now() >= *(const double *)deadline; }

double bw_eps_for_components(const bw_problem *problem, const bw_options *options)
{
    const double nodes = 2e7 / (10 + (double)problem->stated), limit = options->plan.time_limit;
    double deadline = limit > 0 ? bw_now() + limit / 4 : INFINITY;
    bw_strategy usual = options->strategy;
    usual.eps = usual.goal->default_eps(problem);
    return bw_affordable_eps(problem, &usual, nodes, (bw_interrupt){is_late, &deadline});
}

bool bw_check_is_paving(const bw_model *model, const bw_options *saved, const char *path,
                        bw_error *error)
{
    return saved->components || (*saved->projection && bw_run_kind_for(saved) == &bw_solving_run) ||
           (!saved->samples && bw_goal_for(model, &saved->strategy) == &bw_paving_goal) ||
           bw_fail(error, BW_BAD_INPUT,
                   "%s is no paving, so its boxes do not show the components; use 'boxwood "
                   "components' on its model",
                   path);
}

bool bw_settle_clustering_options(bw_options *options, bw_error *error)
{
    static const char *const taken[] = {"components", "vars", "threads", "memory-limit",
                                        "time-limit"};
    const bw_option *option;
    for (size_t i = 0; (option = bw_option_at(i)); i++) {
        bool is_fine = !bw_options_has(options, option->name);
        for (size_t k = 0; k < BW_COUNT(taken); k++)
            is_fine |= !strcmp(option->name, taken[k]);
        if (!is_fine)
            return bw_fail(error, BW_BAD_INPUT,
                           "the components of a run need no search, and so no --%s; to search on, "
                           "use 'boxwood resume --components'",
                           option->name);
    }
    bw_options_use_transport(options, NULL);
    return bw_options_set(options, "components", NULL, error);
}
