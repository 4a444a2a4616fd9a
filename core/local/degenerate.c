#include "core/local/degenerate.h"

#include <stdlib.h>

#include <mpfr.h>

#include "core/base/rounding.h"
#include "core/contract/propagate.h"
#include "core/local/witness.h"
#include "core/presolve/restrict.h"

typedef struct {
    bw_model *model;
    bw_problem problem;
    bw_propagator propagator;
    bw_workspace workspace;
    bw_local local;
    bw_newton newton;
    bw_box **boxes;
} restriction;

static __attribute__((noinline)) bool compile(restriction *r, const bw_problem *whole,
                                              const bw_box *held)
{
    return (r->model = bw_restrict(whole->model, held->x)) &&
           bw_problem_compile(&r->problem, r->model, whole->kernel) &&
           bw_problem_differentiate(&r->problem, false) &&
           bw_propagator_init(&r->propagator, &r->problem) &&
           bw_workspace_init(&r->workspace, &r->problem) &&
           bw_local_init(&r->local, &r->problem, &r->workspace) &&
           bw_newton_init_picking(&r->newton, &r->propagator) &&
           (r->boxes = bw_boxes_create(&r->problem.shape, 2));
}

static void release(restriction *r)
{
    free(r->boxes);
    bw_newton_free(&r->newton);
    bw_local_free(&r->local);
    bw_workspace_free(&r->workspace);
    bw_propagator_free(&r->propagator);
    bw_problem_free(&r->problem);
    bw_model_destroy(r->model);
}

/* Makes a point of each interval that is to be held. Returns false if that leaves no solution. */
static bool choose_held(bw_propagator *p, const double *point, bw_holding holding, bw_box *box)
{
    const bw_problem *problem = p->problem;
    bw_initial_box(problem, box);
    for (size_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const double landmarks[] = {bw_lo(box->x[v]), box->x[v].hi, 0};
        if (d)
            box->x[v] =
                bw_value_at(d, bw_nearest_place(&problem->shape, d, box, point[v]), point[v]);
        for (size_t i = 0; !d && holding == BW_HOLD_AT_BOUND && i < BW_COUNT(landmarks); i++)
            if (fabs(point[v] - landmarks[i]) <= 2e-6 * (1 + fabs(point[v])) &&
                bw_is_subset(bw_point(landmarks[i]), box->x[v]))
                box->x[v] = bw_point(landmarks[i]);
    }
    if (!bw_hc4(p, &box, 1))
        return false;
    /* Rounding leaves a few ulps around a forced value. Zero is the one that can be held then. */
    for (size_t v = 0; v < problem->stated; v++)
        if (bw_has_zero(box->x[v]) && bw_width(box->x[v]) < 1e-11)
            box->x[v] = bw_point(0);
    return true;
}

/* A damped search keeps clear of the bounds and the inequalities that leave it room to. */
static bool search(restriction *r, const double *point, double rival, double tolerance)
{
    bw_local *l = &r->local;
    bw_propagator *p = &r->propagator;
    bw_initial_box(&r->problem, r->boxes[0]);
    r->workspace.is_damped = true;
    l->depth = BW_DEPTH;
    if (!bw_local_start(l, p, r->boxes[0], point) || !bw_local_project(l, p))
        return false;
    if (tolerance > 0)
        bw_local_descend(l, p, rival, tolerance);
    return bw_local_linearise(l, p) && l->objective < rival &&
           (bw_find_witness(l, &r->newton, p, r->boxes[1]) ||
            bw_find_rational_witness(l, r->boxes[1]));
}

bool bw_prove_degenerate(bw_propagator *p, const double *point, bw_holding holding, double rival,
                         double tolerance, bw_box *witness)
{
    if (!choose_held(p, point, holding, witness))
        return false;
    restriction r = {0};
    const bw_rounding upward = bw_round_nearest();
    const bool is_compiled = compile(&r, p->problem, witness);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    bw_round_restore(upward);
    r.propagator.interrupt = r.workspace.interrupt = p->interrupt;
    const bool is_proved = is_compiled && search(&r, point, rival, tolerance);
    bw_initial_box(p->problem, witness);
    for (size_t v = 0; is_proved && v < p->problem->stated; v++) {
        const bw_variable *variable = &r.model->variables.at[v];
        witness->x[v] = variable->is_fixed ? variable->domain : r.boxes[1]->x[v];
    }
    release(&r);
    return is_proved;
}
