/* Propagation, to hull consistency (HC4), to box consistency, or with neither by
 * evaluation alone. */
#include "core/contract/box_consistency.h"
#include "strategies/contract/method.h"

static bool uses_hc4(const bw_contractor *c) { return bw_uses(c, BW_CONTRACT_HC4); }
static bool uses_box(const bw_contractor *c) { return bw_uses(c, BW_CONTRACT_BOX); }
static bool uses_neither(const bw_contractor *c) { return !uses_hc4(c) && !uses_box(c); }

static bw_lanes hc4(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_lanes passed_over = bw_nearly_linear_lanes(call, boxes, lanes);
    lanes &= ~passed_over;
    return passed_over | (lanes ? bw_hc4(&call->contractor->propagator, boxes, lanes) : 0);
}

static bw_lanes box_consistency(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_box_consistency(&call->contractor->propagator, boxes, lanes);
}

static bw_lanes evaluate(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_evaluate_only(&call->contractor->propagator, boxes, lanes);
}

const bw_contractor_method bw_hc4_method = {BW_PHASE_PROPAGATE, uses_hc4, .contract = hc4};
const bw_contractor_method bw_box_method = {BW_PHASE_PROPAGATE, uses_box,
                                            .contract = box_consistency};
const bw_contractor_method bw_evaluation_method = {BW_PHASE_PROPAGATE, uses_neither,
                                                   .contract = evaluate};
