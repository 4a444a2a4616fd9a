#include "core/local/band.h"

#include <stdlib.h>

bool bw_band_prover_init(bw_band_prover *prover, const bw_problem *problem)
{
    const bool ok = bw_workspace_init(&prover->workspace, problem) &&
                    bw_local_init(&prover->local, problem, &prover->workspace) &&
                    (prover->box = bw_allocate(1, problem->shape.bytes));
    prover->workspace.is_damped = bw_prefers_damping(problem);
    prover->local.is_centred = true;
    return ok;
}

void bw_band_prover_free(bw_band_prover *prover)
{
    bw_workspace_free(&prover->workspace);
    bw_local_free(&prover->local);
    free(prover->box);
}

const bw_box *bw_find_point_in(bw_band_prover *prover, bw_propagator *p, const bw_interval *bounds)
{
    const bw_problem *problem = p->problem;
    bw_local *l = &prover->local;
    bw_box *box = prover->box;
    bw_initial_box(problem, box);
    for (size_t v = 0; v < problem->shape.variables; v++) {
        box->x[v] = bounds[v];
        l->best[v] = bw_middle(bounds[v]);
        if (!bw_is_bounded(bounds[v]))
            return NULL;
    }
    if (!bw_all_fixed(problem, box) || !bw_local_start(l, p, box, l->best))
        return NULL;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        l->room[v] = bounds[v];
        l->scales[v] = problem->discrete_of[v] ? 0 : bw_width(bounds[v]);
    }
    if (!bw_local_project(l, p))
        return NULL;
    bw_box *point = prover->box;
    bw_initial_box(problem, point);
    bool is_inside = true;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        point->x[v] = l->at->x[v];
        is_inside &= bw_is_subset(point->x[v], bounds[v]);
    }
    return is_inside && bw_evaluate_only(p, &point, 1) && bw_box_is_settled(&problem->shape, point)
               ? point
               : NULL;
}
