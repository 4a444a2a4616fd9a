#include "core/newton/prove.h"

static bw_interval inflated(bw_interval x, double share, double relative)
{
    const double margin = share * bw_width(x) + relative * bw_magnitude(x) + 1e-200;
    return bw_add(x, (bw_interval){margin, margin});
}

static bw_newton_result step_once(bw_newton *n, bw_propagator *p, bw_box *box, bw_interval *image,
                                  bool *applies)
{
    *applies = bw_newton_evaluate(n, p, &box, 1) && bw_newton_precondition(n, p, box, 0);
    return *applies ? bw_newton_step(n, p, box, 0, image) : BW_NEWTON_UNSURE;
}

static double total_width(const bw_shape *shape, const bw_box *box)
{
    double sum = 0;
    for (size_t v = 0; v < shape->variables; v++)
        sum += bw_width(box->x[v]);
    return sum;
}

static void sharpen(bw_newton *n, bw_propagator *p, bw_box *root)
{
    enum { MAX_STEPS = 12 };
    const bw_shape *shape = &n->problem->shape;
    bw_interval *image = n->image;
    bool applies = true;
    double before = INFINITY;
    for (int i = 0; i < MAX_STEPS && total_width(shape, root) < 0.5 * before; i++) {
        before = total_width(shape, root);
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
        const double spill = i < 2 ? 0 : 1e-3 * total_width(shape, box);
        for (size_t v = 0; v < shape->variables; v++)
            around->x[v] =
                bw_add(inflated(bw_hull(box->x[v], root->x[v]), i < 2 ? 0.125 : 0.5, 1e-15),
                       (bw_interval){spill, spill});
        bool applies;
        const bw_newton_result result = step_once(n, p, around, root->x, &applies);
        if (result == BW_NEWTON_UNIQUE)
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

/* Of the live equations, or of the live inequalities. */
static bw_verdict judge_all(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                            bool of_equations)
{
    const bw_problem *problem = p->problem;
    bw_verdict all = {0, lanes, 0};
    bw_live_lanes(&problem->shape, boxes, lanes, p->live);
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_condition *condition = &problem->conditions[c];
        const bool is_solved = condition->is_equation && condition->tape.variables.count;
        const bw_lanes due = of_equations ? lanes : p->live[c];
        if (is_solved != of_equations || !due)
            continue;
        const bw_revision test = {&condition->tape, &condition->goal, .from = boxes};
        const bw_verdict verdict = problem->kernel->revise(&p->scratch, &test, due);
        all.refuted |= verdict.refuted;
        all.entailed &= ~due | verdict.entailed;
    }
    return all;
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
        point->x[v] = bw_point(
            bw_has_zero(root->x[v]) ? 0 : floor(bw_middle(root->x[v]) * 0x1p20 + 0.5) * 0x1p-20);
        is_inside &= bw_is_subset(point->x[v], root->x[v]);
    }
    const bool is_exact = is_inside && judge_all(p, &point, 1, true).entailed;
    for (size_t v = 0; v < shape->variables; v++)
        root->x[v] = is_exact ? point->x[v] : bw_meet(unique_in->x[v], inflated(root->x[v], 0, 0));
}

bw_stage bw_prove_root(bw_newton *n, bw_propagator *p, bw_box *box)
{
    if (!n->is_available)
        return BW_STAGE_FRESH;
    const bw_problem *problem = n->problem;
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
    /* What was settled in the box need not hold just outside it. */
    bw_box_wake_all(&problem->shape, root);
    const bw_verdict verdict = judge_all(p, &root, 1, false);
    if (verdict.refuted)
        return BW_STAGE_EMPTY;
    if (!is_in_domain || !verdict.entailed) {
        bw_box_meet(&problem->shape, box, root->x);
        return BW_STAGE_FRESH;
    }
    bw_box_copy(&problem->shape, box, root);
    return BW_STAGE_CERTIFIED;
}

static bool is_within(const bw_shape *shape, const bw_box *part, const bw_box *box)
{
    bool is_inside = true;
    for (size_t v = 0; v < shape->variables; v++)
        is_inside &= bw_is_subset(part->x[v], box->x[v]);
    return is_inside;
}

/* Proves a solution of the equations with the parameters at their centres, and leaves its
 * enclosure in n->work, by lane. The box is inflated first, since it may be flat. */
static bw_lanes find_witnesses(bw_newton *n, bw_propagator *p, bw_box *const *boxes,
                               bw_lanes waiting, bw_lanes wide)
{
    const bw_shape *shape = &n->problem->shape;
    BW_EACH_LANE (lane, waiting) {
        bw_box_copy(shape, n->work[lane], boxes[lane]);
        for (size_t v = 0; v < shape->variables; v++)
            n->work[lane]->x[v] = inflated(boxes[lane]->x[v], wide >> lane & 1 ? 0.5 : 0, 1e-14);
    }
    bw_lanes proved = 0;
    while (waiting) {
        bw_box *group[BW_BATCH];
        int lane_of[BW_BATCH], count = bw_next_group(p, n->work, &waiting, group, lane_of);
        BW_EACH_LANE (i, bw_newton_evaluate(n, p, group, count)) {
            const int lane = lane_of[i], place = (int)i;
            bw_box *around = group[i];
            if (!bw_newton_precondition(n, p, boxes[lane], place))
                continue;
            if (wide >> lane & 1) { /* only the solved variables may leave the box */
                for (size_t v = 0; v < shape->variables; v++)
                    n->image[v] = bw_hull(boxes[lane]->x[v], p->slices[i]->x[v]);
                for (size_t r = 0; r < n->problem->calculus.equations.rows; r++)
                    n->image[n->solved[r]] = around->x[n->solved[r]];
                memcpy(around->x, n->image, shape->variables * sizeof *n->image);
                if (bw_newton_step(n, p, around, place, n->image) != BW_NEWTON_UNIQUE)
                    continue;
            }
            const bw_newton_result result = bw_newton_step_pinned(n, p, around, place, n->image);
            const bool exists = result == BW_NEWTON_UNIQUE;
            if (result == BW_NEWTON_EMPTY)
                boxes[lane]->stage = BW_STAGE_EMPTY;
            memcpy(around->x, n->image, shape->variables * sizeof *n->image);
            proved |= (bw_lanes)(exists && is_within(shape, around, boxes[lane])) << lane;
        }
    }
    return proved;
}

bw_lanes bw_prove_manifold(bw_newton *n, bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                           bw_lanes wide)
{
    if (!n->is_available || !lanes)
        return 0;
    if (n->problem->calculus.equations.rows == n->problem->shape.comparisons)
        return find_witnesses(n, p, boxes, lanes, wide);
    lanes &= ~wide | judge_all(p, boxes, wide, false).entailed;
    return judge_all(p, n->work, find_witnesses(n, p, boxes, lanes, wide), false).entailed;
}
