#include "core/newton/prove.h"

#include "core/problem/logic.h"

static bw_newton_result step_once(bw_newton *n, bw_propagator *p, bw_box *box, bw_interval *image,
                                  bool *applies)
{
    bw_enter_frame(p);
    bw_box **centre = bw_borrow_boxes(p, 1);
    *applies = bw_newton_evaluate(n, p, &box, centre, 1) && bw_newton_precondition(n, p, box, 0);
    const bw_newton_result result =
        *applies ? bw_newton_step(n, box, *centre, image) : BW_NEWTON_UNSURE;
    bw_leave_frame(p);
    return result;
}

static double total_width(const bw_newton *n, const bw_box *box)
{
    double sum = 0;
    for (size_t v = 0; v < n->problem->shape.variables; v++)
        sum += n->is_given[v] ? 0 : bw_width(box->x[v]);
    return sum;
}

static void sharpen(bw_newton *n, bw_propagator *p, bw_box *root)
{
    enum { MAX_STEPS = 12 };
    const bw_shape *shape = &n->problem->shape;
    bw_interval *image = n->image;
    bool applies = true;
    double before = INFINITY;
    for (int i = 0; i < MAX_STEPS && total_width(n, root) < 0.5 * before; i++) {
        before = total_width(n, root);
        if (step_once(n, p, root, image, &applies) != BW_NEWTON_EMPTY && applies)
            bw_box_meet(shape, root, image);
    }
}

/* Epsilon-inflation: the root may lie on a face, or just outside. Leaves the box that it last
 * tested in work[0]. */
static bw_newton_result isolate(bw_newton *n, bw_propagator *p, const bw_box *box, bw_box *root)
{
    enum { MAX_INFLATIONS = 6 };
    const bw_shape *shape = &n->problem->shape;
    bw_box *around = n->work[0];
    bw_box_copy(shape, root, box);
    for (int i = 0; i < MAX_INFLATIONS; i++) {
        /* Later tries let the rounding errors of wide variables spill into flat ones. */
        const double spill = i < 2 ? 0 : 1e-3 * total_width(n, box);
        for (size_t v = 0; v < shape->variables; v++)
            around->x[v] = n->is_given[v] ? box->x[v]
                                          : bw_add(bw_inflated(bw_hull(box->x[v], root->x[v]),
                                                               i < 2 ? 0.125 : 0.5, 1e-15),
                                                   (bw_interval){spill, spill});
        bool applies;
        const bw_newton_result result = step_once(n, p, around, root->x, &applies);
        /* A sparse step is expensive, and one that gains this much has left little to gain. */
        if (result == BW_NEWTON_UNIQUE &&
            !(n->is_sparse && total_width(n, root) < 0.01 * total_width(n, around)))
            sharpen(n, p, root);
        if (result != BW_NEWTON_UNSURE || !applies)
            return result;
    }
    return BW_NEWTON_UNSURE;
}

bool bw_isolate_root(bw_newton *n, bw_propagator *p, const bw_box *box, bw_box *root)
{
    return n->is_available && isolate(n, p, box, root) == BW_NEWTON_UNIQUE;
}

bw_verdict bw_judge_all(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes, bool of_equations)
{
    const bw_problem *problem = p->problem;
    bw_verdict all = {0, lanes, 0};
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_condition *condition = &problem->conditions[c];
        const bool is_solved = condition->is_equation && condition->tape.variables.count;
        const bw_lanes due = of_equations ? lanes : binding->binds[c];
        if (is_solved != of_equations || !due)
            continue;
        const bw_verdict verdict = bw_test_condition(p, condition, boxes, due);
        all.refuted |= verdict.refuted;
        all.entailed &= ~due | verdict.entailed;
    }
    bw_leave_frame(p);
    return all;
}

static void settle(const bw_problem *problem, bw_box *box, size_t c)
{
    if (!bw_box_is_live(&problem->shape, box, c))
        return;
    bw_box_settle(&problem->shape, box, c);
    bw_settle_upward(problem->model, &problem->shape, box, problem->model->comparisons.at[c].guard);
}

bw_truth bw_judge_root(const bw_newton *n, bw_propagator *p, bw_box *root, bool *is_sole)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    bw_box_wake_all(shape, root);
    for (size_t c = bw_stated_comparisons(problem->model); c < shape->comparisons; c++)
        bw_box_settle(shape, root, c);
    if (!bw_evaluate_only(p, &root, 1))
        return BW_FALSE;
    const bw_binding *binding = bw_enter_binding(p, &root, 1);
    bw_box *rest = *bw_borrow_boxes(p, 1);
    bw_box_copy(shape, rest, root);
    *is_sole = true;
    for (size_t r = 0; r < n->picked.rows; r++) {
        *is_sole &= binding->binds[n->picked.comparisons[r]] != 0;
        settle(problem, rest, n->picked.comparisons[r]);
    }
    /* Propagation leaves an equation live on a flat box, even where it holds. */
    for (size_t c = 0; c < shape->comparisons; c++)
        if (problem->conditions[c].is_equation && bw_box_is_live(shape, rest, c) &&
            bw_judge_comparison(p, c, &rest, 1).entailed)
            settle(problem, rest, c);
    const bool holds = bw_box_is_settled(shape, rest);
    bw_leave_frame(p);
    return holds ? BW_TRUE : BW_UNKNOWN;
}

/* A box that is one point needs no solving, however many equations meet there. */
static bool is_solution_point(bw_newton *n, bw_propagator *p, bw_box *box)
{
    for (size_t v = 0; v < p->problem->shape.variables; v++)
        if (!p->problem->discrete_of[v] && !bw_is_point(box->x[v]))
            return false;
    bw_box **point = bw_borrow_boxes(p, 1);
    bw_box_copy(&p->problem->shape, *point, box);
    n->picked.rows = 0;
    const bool is_solution = !bw_box_is_settled(&p->problem->shape, box) &&
                             bw_all_fixed(p->problem, box) &&
                             bw_judge_root(n, p, *point, &(bool){false}) == BW_TRUE;
    bw_return_boxes(p, point);
    if (is_solution)
        box->state.role = BW_ROLE_ROOT;
    return is_solution;
}

static bool solves_exactly(bw_newton *n, bw_propagator *p, bw_box *point)
{
    if (!bw_newton_picks(n))
        return bw_judge_all(p, &point, 1, true).entailed;
    bool holds = true;
    for (size_t r = 0; holds && r < n->picked.rows; r++)
        holds = bw_judge_comparison(p, n->picked.comparisons[r], &point, 1).entailed;
    return holds;
}

/* What was settled or dropped in the box need not be so just outside it. */
static bw_truth is_the_one_solution(bw_newton *n, bw_propagator *p, bw_box *root)
{
    if (bw_newton_picks(n)) {
        bool is_sole = false;
        const bw_truth truth = bw_judge_root(n, p, root, &is_sole);
        return truth == BW_TRUE && !is_sole ? BW_UNKNOWN : truth;
    }
    bw_box_wake_all(&n->problem->shape, root);
    const bw_verdict verdict = bw_judge_all(p, &root, 1, false);
    return verdict.refuted ? BW_FALSE : verdict.entailed ? BW_TRUE : BW_UNKNOWN;
}

/* A root such as (1, 0) can be checked exactly, which also proves it on the edge of a domain.
 * Otherwise the enclosure gets a margin, within which an independent proof has room. */
static void finish(bw_newton *n, bw_propagator *p, bw_box *root)
{
    const bw_shape *shape = &n->problem->shape;
    bw_box *point = n->work[1];
    const bw_box *unique_in = n->work[0];
    bw_box_copy(shape, point, root);
    bool is_inside = true;
    for (size_t v = 0; v < shape->variables; v++) {
        point->x[v] = n->is_given[v]
                          ? root->x[v]
                          : bw_point(bw_has_zero(root->x[v])
                                         ? 0
                                         : floor(bw_middle(root->x[v]) * 0x1p20 + 0.5) * 0x1p-20);
        is_inside &= bw_is_subset(point->x[v], root->x[v]);
    }
    const bool is_exact = is_inside && solves_exactly(n, p, point);
    for (size_t v = 0; v < shape->variables; v++)
        root->x[v] =
            is_exact ? point->x[v] : bw_meet(unique_in->x[v], bw_inflated(root->x[v], 0, 0));
}

bw_stage bw_prove_root(bw_newton *n, bw_propagator *p, bw_box *box)
{
    if (!n->is_available)
        return BW_STAGE_FRESH;
    const bw_problem *problem = n->problem;
    if (bw_newton_picks(n) && is_solution_point(n, p, box))
        return BW_STAGE_CERTIFIED;
    if (bw_newton_picks(n) && !(bw_all_fixed(problem, box) && bw_newton_pick(n, p, box) &&
                                n->picked.rows == problem->reals))
        return BW_STAGE_FRESH;
    bw_box *root = n->work[2];
    const bw_newton_result result = isolate(n, p, box, root);
    if (result != BW_NEWTON_UNIQUE)
        return result == BW_NEWTON_EMPTY ? BW_STAGE_EMPTY : BW_STAGE_FRESH;
    finish(n, p, root);
    bool is_in_domain = true;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        if (bw_is_empty(bw_meet(box->x[v], root->x[v])))
            return BW_STAGE_EMPTY;
        is_in_domain &= bw_is_subset(root->x[v], problem->model->variables.at[v].domain);
    }
    const bw_truth truth = is_the_one_solution(n, p, root);
    if (truth == BW_FALSE)
        return BW_STAGE_EMPTY;
    if (!is_in_domain || truth != BW_TRUE) {
        bw_box_meet(&problem->shape, box, root->x);
        return BW_STAGE_FRESH;
    }
    bw_box_copy(&problem->shape, box, root);
    box->state.role = BW_ROLE_ROOT;
    return BW_STAGE_CERTIFIED;
}
