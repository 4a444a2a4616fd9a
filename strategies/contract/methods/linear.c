/* The linear relaxation (core/relax/relax.h). It has two rows in the table, before and after
 * shaving, of which the recipe picks one. */
#include "strategies/contract/method.h"

static bool is_used_early(const bw_contractor *c)
{
    return bw_uses(c, BW_CONTRACT_LINEAR) && !c->recipe.relaxes_last;
}

static bool is_used_last(const bw_contractor *c)
{
    return bw_uses(c, BW_CONTRACT_LINEAR) && c->recipe.relaxes_last;
}

static bw_lanes contract(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    bw_contractor *c = call->contractor;
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)!bw_contract_by_lp(&c->relaxation, &c->propagator, boxes[lane]) << lane;
    return lanes;
}

#define EXPENSE                                                                     \
    {                                                                               \
        BW_BACKOFF_LINEAR, .longest_backoff = 2, .persists = true, .can_wake = true \
    }

const bw_contractor_method bw_early_linear_method = {BW_PHASE_EXPENSIVE, is_used_early, contract,
                                                     .expense = EXPENSE};
const bw_contractor_method bw_last_linear_method = {BW_PHASE_EXPENSIVE, is_used_last, contract,
                                                    .expense = EXPENSE};
