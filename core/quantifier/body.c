#include "core/quantifier/body.h"

#include "core/contract/separator.h"

bw_lanes bw_keep_solutions(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    lanes = bw_hc4(p, boxes, lanes);
    return lanes && p->problem->has_repeats
               ? bw_snap_all(p, boxes, bw_narrow_by_mean_value(p, boxes, lanes, 1))
               : lanes;
}

/* Only propagation decides ties, equations and nested quantifiers. Where it refutes a box, all of
 * that box violates, and its bits mean nothing. */
static bw_lanes find_refuted(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *body = p->problem;
    if (!body->is_mixed && !body->equations && !body->bodies.count)
        return 0;
    const bw_lanes refuted = lanes & ~bw_evaluate_only(p, boxes, lanes);
    BW_EACH_LANE (lane, refuted)
        bw_box_wake_all(&body->shape, boxes[lane]);
    return refuted;
}

bw_lanes bw_keep_violators(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *body = p->problem;
    lanes = bw_snap_all(p, boxes, lanes);
    const bw_lanes refuted = find_refuted(p, boxes, lanes);
    const bool is_single = body->shape.comparisons == 1;
    const bw_subformula whole =
        is_single ? bw_subformula_of_comparison(0) : (bw_subformula){BW_SUBFORMULA_AND, BW_TRUNK};
    if (!(lanes = bw_subformula_alive(body, whole, boxes, lanes & ~refuted)))
        return refuted;
    bw_box **violators = bw_borrow_boxes(p, BW_BATCH);
    const bw_verdict verdict =
        bw_narrow_to_violators(&(bw_descent){p, .owners = boxes}, whole, boxes, violators, lanes);
    lanes &= ~verdict.entailed;
    bw_copy_variables(bw_subformula_variables(body, whole), boxes, violators, lanes);
    bw_return_boxes(p, violators);
    const bw_condition *condition = body->conditions;
    if (is_single && condition->mean_value && lanes & ~verdict.doubtful)
        lanes &= ~body->kernel
                      ->mean_value(&p->scratch, condition->mean_value,
                                   &condition->negation.possible, boxes, lanes & ~verdict.doubtful)
                      .refuted;
    return refuted | bw_snap_all(p, boxes, lanes);
}
