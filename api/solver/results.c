/* What a caller reads of a solver. */
#include "api/solver/solver.h"
#include "api/solver/stats.h"
#include "parallel/frontier/trail.h"

const bw_model *bw_solver_model(const bw_solver *solver) { return solver->run.model; }
const bw_summary *bw_solver_summary(const bw_solver *solver) { return &solver->summary; }

const double *bw_solver_first_boxes(const bw_solver *solver, size_t *count)
{
    return bw_first_rows(&solver->run.delivery, count);
}

const bw_outliers *bw_solver_outliers(const bw_solver *solver, size_t index)
{
    return solver->summary.status == BW_RUNNING
               ? NULL
               : bw_outliers_found(solver->run.delivery.outliers, index);
}

void bw_solver_blame(const bw_solver *solver, bool *is_in_conflict, uint64_t *usage)
{
    const bw_model *model = solver->run.model;
    const bw_search *search = &solver->run.search;
    for (size_t k = 0; k < model->constraints.count; k++) {
        is_in_conflict[k] = !solver->summary.is_explained;
        usage[k] = 0;
    }
    for (size_t i = 0; i < model->parts.count; i++) {
        const bw_part *part = &model->parts.at[i];
        is_in_conflict[part->constraint] |= part->first < part->past && bw_blames_part(search, i);
        usage[part->constraint] += bw_search_usage(search, i);
    }
}

/* A run that is already late gets no time for it. */
const bw_diagnosis *bw_solver_diagnose(bw_solver *solver, bw_error *error)
{
    return bw_diagnose_run(&solver->diagnosis, &solver->run, &solver->summary, !solver->is_late,
                           error);
}

const bw_overview *bw_solver_overview(bw_solver *solver, bw_error *error)
{
    return bw_overview_of_run(&solver->overview, &solver->run, &solver->summary, !solver->is_late,
                              error);
}

const bw_components *bw_solver_components(const bw_solver *solver)
{
    return solver->components ? &solver->components->public : NULL;
}

size_t bw_solver_worker_count(const bw_solver *solver) { return bw_run_worker_count(&solver->run); }

double bw_solver_statistic(const bw_solver *solver, size_t worker, size_t index)
{
    return bw_run_statistic(&solver->run, worker, index);
}

double bw_solver_serial_share(const bw_solver *solver) { return bw_run_serial_share(&solver->run); }
