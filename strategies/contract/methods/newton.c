/* The interval Newton method (core/newton/newton.h). Its step is dense, so on a large system it
 * must gain in proportion to the size, and backs off for long. */
#include "strategies/contract/method.h"

static bool is_used(const bw_contractor *c) { return bw_uses(c, BW_CONTRACT_NEWTON); }

static bw_lanes contract(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_newton_contract(&call->contractor->newton, &call->contractor->propagator, boxes,
                              lanes);
}

const bw_contractor_method bw_newton_method = {BW_PHASE_EXPENSIVE, is_used, contract,
                                               .expense = {BW_BACKOFF_NEWTON, .longest_backoff = 15,
                                                           .least_gain_per_variable = 0.25,
                                                           .can_wake = true}};
