#include "core/newton/manifold.h"

#include "core/newton/prove.h"
#include "core/problem/logic.h"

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
            if (!n->is_given[v])
                n->work[lane]->x[v] =
                    bw_inflated(boxes[lane]->x[v], wide >> lane & 1 ? 0.5 : 0, 1e-14);
    }
    bw_enter_frame(p);
    bw_box **centres = bw_borrow_boxes(p, BW_BATCH);
    bw_lanes proved = 0;
    while (waiting) {
        bw_box *group[BW_BATCH];
        int lane_of[BW_BATCH], count = bw_next_group(p, n->work, &waiting, group, lane_of);
        BW_EACH_LANE (i, bw_newton_evaluate(n, p, group, centres, count)) {
            const int lane = lane_of[i], place = (int)i;
            bw_box *around = group[i];
            if (!bw_newton_precondition(n, p, boxes[lane], place))
                continue;
            if (wide >> lane & 1) { /* only the solved variables may leave the box */
                for (size_t v = 0; v < shape->variables; v++)
                    n->image[v] = bw_hull(boxes[lane]->x[v], centres[i]->x[v]);
                for (size_t r = 0; r < n->system->rows; r++)
                    n->image[n->solved[r]] = around->x[n->solved[r]];
                memcpy(around->x, n->image, shape->variables * sizeof *n->image);
                if (bw_newton_step(n, around, centres[i], n->image) != BW_NEWTON_UNIQUE)
                    continue;
            }
            const bw_newton_result result = bw_newton_step_pinned(n, around, centres[i], n->image);
            const bool exists = result == BW_NEWTON_UNIQUE;
            if (result == BW_NEWTON_EMPTY)
                boxes[lane]->stage = BW_STAGE_EMPTY;
            memcpy(around->x, n->image, shape->variables * sizeof *n->image);
            proved |= (bw_lanes)(exists && is_within(shape, around, boxes[lane])) << lane;
        }
    }
    bw_leave_frame(p);
    return proved;
}

/* The same, with one box a lane where the system is small enough for that. */
static bw_lanes find_plain_witnesses(bw_newton *n, bw_propagator *p, bw_box *const *boxes,
                                     bw_lanes lanes, bw_lanes wide)
{
    const bw_problem *problem = n->problem;
    const size_t variables = problem->shape.variables;
    if (variables > BW_FEW_VARIABLES || n->system->values.variables.count < variables)
        return find_witnesses(n, p, boxes, lanes, wide);
    BW_EACH_LANE (lane, n->system->rows < problem->shape.comparisons ? lanes & ~wide : 0)
        bw_box_copy(&problem->shape, n->work[lane], boxes[lane]); /* for its live bits */
    const bw_existence found =
        problem->kernel->find_witnesses(&p->scratch, n->system, boxes, n->work, lanes & ~wide);
    BW_EACH_LANE (lane, found.refuted)
        boxes[lane]->stage = BW_STAGE_EMPTY;
    return found.proved | find_witnesses(n, p, boxes, lanes & wide, wide);
}

static size_t count_binding(bw_propagator *p, bw_box *box)
{
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    size_t count = 0;
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        count += binding->binds[*c];
    bw_leave_frame(p);
    return count;
}

/* Takes the first alternative of each open choice, and proves a solution of that system. */
static bool find_picked_witness(bw_newton *n, bw_propagator *p, bw_box *box, bool is_wide)
{
    const bw_problem *problem = n->problem;
    const bw_model *model = problem->model;
    bw_box *around = n->work[0];
    bw_box_copy(&problem->shape, around, box);
    for (uint32_t a = 1; a < model->branches.count; a++) {
        if (model->branches.at[a].is_choice ||
            !bw_is_alive(&problem->shape, around, &model->branches.at[a]))
            continue;
        bw_keep_only(model, &problem->shape, around, a);
    }
    const bool is_plain = !memcmp(around, box, problem->shape.bytes);
    if (!bw_all_fixed(problem, box) || !bw_newton_pick(n, p, around))
        return false;
    if (is_wide && !(is_plain && count_binding(p, around) == n->picked.rows))
        return false;
    const bw_stage stage = box->stage;
    bool is_sole = false;
    const bool is_found = find_witnesses(n, p, &box, 1, is_wide);
    box->stage = is_plain ? box->stage : stage; /* another alternative may have a solution */
    return is_found && bw_judge_root(n, p, around, &is_sole) == BW_TRUE;
}

bw_lanes bw_prove_manifold(bw_newton *n, bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                           bw_lanes wide)
{
    if (!n->is_available || !lanes)
        return 0;
    if (bw_newton_picks(n)) {
        BW_EACH_LANE (lane, lanes)
            lanes ^= (bw_lanes)!find_picked_witness(n, p, boxes[lane], wide >> lane & 1) << lane;
        return lanes;
    }
    if (n->problem->derivatives.equations.rows == n->problem->shape.comparisons)
        return find_plain_witnesses(n, p, boxes, lanes, wide);
    lanes &= ~wide | bw_judge_all(p, boxes, wide, false).entailed;
    return bw_judge_all(p, n->work, find_plain_witnesses(n, p, boxes, lanes, wide), false).entailed;
}
