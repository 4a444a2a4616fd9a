#include "strategies/goal/tiny_boxes.h"

#include "core/newton/exact_root.h"
#include "core/newton/prove.h"

enum { FEW_EXTRA_SPLITS = 8, MOST_EXTRA_SPLITS = 40 };

/* Not one digit of the variable is known; or it is far below eps, and few are. */
static bool is_blurred(const bw_examiner *e, const bw_box *box, size_t v)
{
    const double size = bw_magnitude(box->x[v]);
    return !e->problem->discrete_of[v] &&
           bw_width(box->x[v]) > (size < 1e-4 * e->strategy->eps ? 1e-3 : 0.25) * size;
}

/* Whether the box is refuted, or has a simple root, where its blurred variables are set to 0. If
 * not, a closer look would only close in on that point. */
static bool is_plain_at_zero(bw_examiner *e, const bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    bw_newton *newton = &e->contractor.newton;
    bw_box *point = newton->work[3];
    bw_box_copy(&e->problem->shape, point, box);
    for (size_t v = 0; v < e->problem->shape.variables; v++)
        if (is_blurred(e, box, v))
            point->x[v] = bw_point(0);
    bool is_defined = true;
    for (size_t c = 0; c < e->problem->shape.comparisons; c++)
        is_defined &= !bw_box_is_live(&e->problem->shape, box, c) ||
                      !bw_test_condition(p, &e->problem->conditions[c], &point, 1).doubtful;
    return is_defined &&
           (!bw_evaluate_only(p, &point, 1) ||
            ((!bw_newton_picks(newton) ||
              (bw_newton_pick(newton, p, point) && newton->picked.rows == e->problem->reals)) &&
             bw_isolate_root(newton, p, point, newton->work[2])));
}

void bw_look_closer(bw_examiner *e, bw_box *box)
{
    if (box->state.extra_splits >= MOST_EXTRA_SPLITS)
        return;
    double widest = 1e-180;
    for (uint32_t v = 0; v < e->problem->shape.variables; v++)
        if (is_blurred(e, box, v) && bw_can_split(box->x[v], widest)) {
            widest = bw_width(box->x[v]);
            box->split = v;
            box->stage = BW_STAGE_OPEN;
        }
    const bool is_one_of_few =
        box->state.extra_splits++ < FEW_EXTRA_SPLITS && widest > 1e-4 * e->strategy->eps;
    if (box->stage == BW_STAGE_OPEN && !is_one_of_few && !is_plain_at_zero(e, box))
        box->stage = BW_STAGE_UNDECIDED;
}

/* A simple root that the kernel's rounding errors keep from being placed inside its domain. */
static bool certify_precisely(bw_examiner *e, bw_box *box)
{
    bw_contractor *c = &e->contractor;
    const bw_problem *problem = e->problem;
    bw_box *root = c->newton.is_available && !problem->is_mixed ? c->newton.work[2] : NULL;
    if (!root || !bw_isolate_root(&c->newton, &c->propagator, box, root))
        return false;
    for (size_t v = 0; v < problem->shape.variables; v++)
        root->x[v] = bw_meet(root->x[v], problem->model->variables.at[v].domain);
    if (!bw_box_meet(&problem->shape, root, root->x) ||
        !bw_certify_precisely(&c->second_look, &c->propagator, root))
        return false;
    bw_box_copy(&problem->shape, box, root);
    box->state.role = BW_ROLE_ROOT;
    return true;
}

bw_stage bw_decide_precisely(bw_examiner *e, bw_newton *picking, bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    if (!picking->problem && !bw_newton_init_picking(picking, p))
        picking->is_available = false;
    const bw_stage stage = bw_prove_exact_root(picking, p, box);
    return stage != BW_STAGE_FRESH                                 ? stage
           : !bw_look_again(&e->contractor.second_look, p, box, 2) ? BW_STAGE_EMPTY
           : certify_precisely(e, box)                             ? BW_STAGE_CERTIFIED
                                                                   : BW_STAGE_UNDECIDED;
}
