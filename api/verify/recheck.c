#include "api/verify/recheck.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/presolve/restrict.h"
#include "core/verify/quantified.h"

bool bw_rechecker_init(bw_rechecker *r, const bw_run *run)
{
    const bw_rewriting *forms = &run->forms;
    const bw_problem *problem = &run->problem;
    if (!bw_checker_init(&r->written, forms->widened ? forms->widened : run->model) ||
        (forms->presolved && !bw_checker_init(&r->presolved, forms->presolved)) ||
        (forms->fused && !bw_checker_init(&r->fused, forms->fused)))
        return false;
    r->presolved.as_written = r->fused.as_written = &r->written;
    r->unused = forms->unused;
    if (r->unused.count && !(r->pinned = bw_allocate(run->delivery.columns, sizeof(double))))
        return false;
    const bool finds_points =
        problem->model->has_bands && !forms->for_goal && problem->derivatives.places;
    if ((finds_points || problem->bodies.count) && !bw_propagator_init(&r->propagator, problem))
        return false;
    bw_checker_use_proposer(&r->written, &r->propagator);
    if (r->presolved.model)
        bw_checker_use_proposer(&r->presolved, &r->propagator);
    if (r->fused.model)
        bw_checker_use_proposer(&r->fused, &r->propagator);
    return !finds_points || (bw_band_prover_init(&r->bands, problem) &&
                             (r->point = bw_allocate(run->delivery.columns, sizeof(double))));
}

void bw_rechecker_free(bw_rechecker *r)
{
    if (r->written.model)
        bw_checker_free(&r->written);
    if (r->presolved.model)
        bw_checker_free(&r->presolved);
    if (r->fused.model)
        bw_checker_free(&r->fused);
    bw_propagator_free(&r->propagator);
    bw_band_prover_free(&r->bands);
    free(r->point);
    free(r->pinned);
}

static bool holds_point_of_bands(bw_rechecker *r, const double *row)
{
    const bw_shape *shape = &r->propagator.problem->shape;
    bw_interval *bounds = r->written.face;
    for (size_t v = 0; v < shape->variables; v++)
        bounds[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    const bw_rounding callers = bw_round_upward();
    const bw_box *point = bw_find_point_in(&r->bands, &r->propagator, bounds);
    bw_round_restore(callers);
    bool is_inside = point != NULL;
    r->point[0] = BW_INNER;
    for (size_t v = 0; is_inside && v < shape->variables; v++) {
        is_inside = bw_is_subset(point->x[v], bounds[v]);
        r->point[1 + 2 * v] = bw_lo(point->x[v]);
        r->point[2 + 2 * v] = point->x[v].hi;
    }
    return is_inside && bw_check_label(&r->written, r->point);
}

/* No constraint of the presolved model reads these, so one value shows what holds for all. */
static const double *pin_unused(bw_rechecker *r, const double *row)
{
    const bw_model *model = r->presolved.model;
    memcpy(r->pinned, row, (1 + 2 * model->variables.count) * sizeof *row);
    for (size_t i = 0; i < r->unused.count; i++) {
        const size_t v = r->unused.at[i].variable;
        const double value = model->variables.at[v].domain.hi;
        const bw_interval x = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        if (bw_is_subset(bw_point(value), x) && bw_is_subset(x, r->unused.at[i].domain))
            r->pinned[1 + 2 * v] = r->pinned[2 + 2 * v] = value;
    }
    return r->pinned;
}

static void give_hints(bw_checker *checker, const double *witnesses)
{
    for (size_t i = 0; i < checker->model->quantifiers.count; i++) {
        bw_quantifier_checker *q = &checker->quantifiers[i];
        const size_t bound = q->stated->kind == BW_EXISTS ? q->compiled->bound : 0;
        q->hint = witnesses;
        for (size_t k = 0; witnesses && k < bound; k++)
            q->hint = isfinite(*witnesses++) ? q->hint : NULL;
    }
}

/* In a restriction of the model (core/presolve/restrict.h), as the solver may have proved it: first
 * to all the values that the row fixes, and then to those that are discrete, zero or a bound. */
static bool holds_degenerate_solution(bw_rechecker *r, const double *row)
{
    const bw_model *model = r->presolved.model ? r->presolved.model : r->written.model;
    bw_interval *held = r->written.face;
    bool is_proved = false;
    for (int holds_all = 1; holds_all >= 0 && !is_proved; holds_all--) {
        for (size_t v = 0; v < model->variables.count; v++) {
            const bw_variable *variable = &model->variables.at[v];
            const double x = row[1 + 2 * v];
            const bool is_landmark = variable->is_integer || x == 0 ||
                                     x == bw_lo(variable->domain) || x == variable->domain.hi;
            held[v] = holds_all || is_landmark ? bw_between(x, row[2 + 2 * v]) : bw_entire();
        }
        bw_model *restricted = bw_restrict(model, held);
        if (!restricted)
            return false;
        bw_checker checker;
        is_proved = bw_checker_init(&checker, restricted) &&
                    (checker.as_written = &r->written, bw_check_label(&checker, row));
        bw_checker_free(&checker);
        bw_model_destroy(restricted);
    }
    return is_proved;
}

/* The model as written goes first where intervals can decide it. They cannot prove a root of
 * equations that depend on each other, so that is proved in the presolved model. Nor are they sharp
 * on x*ln(x), factor by factor. */
bool bw_recheck(bw_rechecker *r, const double *row, const double *witnesses)
{
    give_hints(&r->written, witnesses);
    const bool is_inner = row[0] == BW_INNER;
    const double *pinned = r->pinned ? pin_unused(r, row) : row;
    if (!is_inner && r->point && holds_point_of_bands(r, pinned))
        return true;
    const bool is_proved = !r->presolved.model
                               ? bw_check_label(&r->written, row)
                               : (is_inner && bw_check_label(&r->written, row)) ||
                                     bw_check_label(&r->presolved, pinned) ||
                                     (!is_inner && bw_check_label(&r->written, pinned));
    return is_proved || (r->fused.model && bw_check_label(&r->fused, pinned)) ||
           (!is_inner && r->written.model->sense && !r->written.model->quantifiers.count &&
            holds_degenerate_solution(r, pinned));
}
