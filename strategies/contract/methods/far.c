/* Finds bounds for a box that has none, or huge ones, where propagation has only inf - inf. Its
 * steps go from cheap to expensive, and each runs only if the box still reaches far.
 *
 * The first boxes of a search get all the steps and a large budget. Later ones are many, and mostly
 * lie where those steps have failed. */
#include <stdlib.h>

#include "core/algebra/implied.h"
#include "core/algebra/root_bounds.h"
#include "core/asymptotic/far_field.h"
#include "core/asymptotic/linear_parts.h"
#include "core/newton/prove.h"
#include "strategies/contract/method.h"

/* What is derived from the model alone, when first needed. */
typedef struct {
    bw_implied implied;
    bool is_made;
} lazily_implied;

typedef struct {
    lazily_implied squares, eliminated;
} state;

typedef struct {
    bw_contractor *contractor;
    state *state;
    bw_box *box;
    bool is_early, is_huge;
} visit;

static size_t state_bytes(const bw_problem *problem)
{
    (void)problem;
    return sizeof(state);
}

static void free_state(void *memory)
{
    bw_implied_free(&((state *)memory)->squares.implied);
    bw_implied_free(&((state *)memory)->eliminated.implied);
}

static bool is_used(const bw_contractor *c)
{
    const bw_problem *problem = c->propagator.problem;
    for (size_t v = 0; c->recipe.handles_extremes && v < problem->stated; v++)
        if (bw_magnitude(problem->model->variables.at[v].domain) >= BW_LARGE)
            return true;
    return false;
}

static bool narrow_by(const visit *v, lazily_implied *kept, bw_deriver *deriver)
{
    bw_propagator *p = &v->contractor->propagator;
    if (!kept->is_made)
        bw_derive(&kept->implied, p->problem, deriver);
    kept->is_made = true;
    return bw_narrow_by_implied(&kept->implied, p, v->box);
}

static bool complete_squares(const visit *v)
{
    return !v->is_huge || narrow_by(v, &v->state->squares, bw_complete_squares);
}

static bool eliminate(const visit *v)
{
    return !v->is_huge || narrow_by(v, &v->state->eliminated, bw_eliminate_linearly);
}

/* With constant slopes, a root that is the only one in some box is the only one of all. This is the
 * one step that scales to large sparse systems. */
static bool solve_linear_system(const visit *v)
{
    bw_newton *newton = &v->contractor->newton;
    bw_propagator *p = &v->contractor->propagator;
    const bw_problem *problem = p->problem;
    const bw_jacobian *equations = &problem->derivatives.equations;
    bool is_linear = v->is_early && problem->is_square && newton->is_available &&
                     !bw_newton_picks(newton) && equations->values.is_regular;
    for (size_t i = 0; is_linear && i < equations->entries.count; i++)
        is_linear = equations->entries.at[i].output == BW_CONSTANT_ENTRY;
    if (!is_linear)
        return true;
    bw_box *start = newton->work[3], *root = newton->work[2];
    bw_box_copy(&problem->shape, start, v->box);
    for (size_t i = 0; i < problem->shape.variables; i++)
        start->x[i] = newton->is_given[i] ? start->x[i] : bw_between(-0x1p60, 0x1p60);
    return !bw_isolate_root(newton, p, start, root) ||
           bw_box_meet(&problem->shape, v->box, root->x);
}

static bw_expander *expander_for(const visit *v)
{
    return bw_expander_for(&v->contractor->second_look, &v->contractor->propagator, v->box);
}

static bool bound_by_linear_terms(const visit *v)
{
    bw_expander *expander = v->is_early && v->is_huge ? expander_for(v) : NULL;
    return !expander || bw_bound_by_linear_terms(expander, v->box);
}

static bool bound_in_logarithms(const visit *v)
{
    enum { FEW_VARIABLES = 12 };
    const bool is_cheap = v->contractor->propagator.problem->stated <= FEW_VARIABLES;
    bw_expander *expander = (v->is_early || is_cheap) && v->is_huge ? expander_for(v) : NULL;
    return !expander || bw_bound_in_logarithms(expander, v->box);
}

/* The budgets are a few hundredths of a second for an early box with no bounds. */
static bool bound_far_field(const visit *v)
{
    bw_expander *expander = expander_for(v);
    return !expander || bw_bound_far_field(expander, v->box, v->contractor->second_look.room,
                                           v->is_early && v->is_huge ? 400000 : 2000);
}

static bool bound_roots_within(const visit *v, int64_t effort)
{
    bw_propagator *p = &v->contractor->propagator;
    if (v->box->state.far.visits > 1)
        return true;
    const bool is_left = bw_bound_roots(p->problem->model,
                                        (bw_effort){effort, .interrupt = p->interrupt}, v->box->x);
    p->was_interrupted |= bw_is_due(&p->interrupt);
    return is_left;
}

static bool bound_roots_quickly(const visit *v) { return bound_roots_within(v, 500000); }
static bool bound_roots(const visit *v) { return !v->is_huge || bound_roots_within(v, 400000000); }

static bool contract_one(visit *v)
{
    static bool (*const steps[])(const visit *) = {
        solve_linear_system, complete_squares,    bound_by_linear_terms, eliminate,
        bound_in_logarithms, bound_roots_quickly, bound_far_field,       bound_roots};
    bw_propagator *p = &v->contractor->propagator;
    const bw_problem *problem = p->problem;
    /* The first box of an objective has no upper bound yet, so its children count as early too. */
    v->is_early = v->box->state.far.visits < (problem->stated < problem->shape.variables ? 2 : 1);
    v->box->state.far.visits += v->box->state.far.visits < 3;
    for (size_t i = 0; i < BW_COUNT(steps) && !p->was_interrupted; i++) {
        const double reach = bw_reach_of(problem, v->box);
        v->is_huge = reach >= BW_HUGE;
        if (reach < (v->is_early ? BW_LARGE : BW_HUGE))
            break;
        if (!steps[i](v) || !bw_box_meet(&problem->shape, v->box, v->box->x) ||
            !bw_hc4(p, &v->box, 1))
            return false;
    }
    return true;
}

static bw_lanes contract(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    /* A box only shrinks, so one that does not reach far needs no more visits. */
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (box->state.far.is_bounded)
            continue;
        if (!contract_one(&(visit){call->contractor, call->state, .box = box}))
            lanes &= ~bw_lane((int)lane);
        box->state.far.is_bounded =
            bw_reach_of(call->contractor->propagator.problem, box) < BW_HUGE;
    }
    return lanes;
}

const bw_contractor_method bw_far_method = {BW_PHASE_ONCE, is_used, contract, state_bytes,
                                            .free_state = free_state};
