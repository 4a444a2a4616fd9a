/* The mean-value form. Where a variable occurs several times, it is far sharper on a small box than
 * HC4. */
#include "strategies/contract/method.h"

/* With fewer, the form pays on an inequality in elimination only. */
enum { MANY_REPEATS = 3 };

static bool pays_on(const bw_condition *condition)
{
    return condition->mean_value && condition->tape.repeats >= MANY_REPEATS;
}

static bool is_used_on_inequalities(const bw_contractor *c)
{
    const bw_problem *problem = c->propagator.problem;
    for (size_t i = 0; c->recipe.uses_mean_value && i < problem->shape.comparisons; i++)
        if (pays_on(&problem->conditions[i]))
            return true;
    return false;
}

static bool is_used_on_equations(const bw_contractor *c)
{
    return c->recipe.uses_mean_value_on_equations;
}

static bw_lanes on_inequalities(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_narrow_by_mean_value(&call->contractor->propagator, boxes, lanes, MANY_REPEATS);
}

/* A box that propagation has passed over gets it after all, unless it is nearly linear too. */
static bw_lanes on_equations(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    bw_propagator *p = &call->contractor->propagator;
    const bw_jacobian *equations = &p->problem->derivatives.equations;
    const bw_mean_value_outcome found =
        p->problem->kernel->mean_value(&p->scratch, equations, equations->bounds, boxes, lanes);
    lanes &= ~found.refuted;
    const bw_lanes missed = bw_nearly_linear_lanes(call, boxes, lanes) & ~found.nearly_linear;
    BW_EACH_LANE (lane, call->contractor->recipe.prefers_mean_value ? lanes : 0)
        boxes[lane]->state.is_nearly_linear = found.nearly_linear >> lane & 1;
    return missed ? (lanes & ~missed) | bw_hc4(p, boxes, missed) : lanes;
}

const bw_contractor_method bw_mean_value_of_inequalities = {BW_PHASE_ONCE, is_used_on_inequalities,
                                                            .contract = on_inequalities};
const bw_contractor_method bw_mean_value_of_equations = {BW_PHASE_ONCE, is_used_on_equations,
                                                         .contract = on_equations};
