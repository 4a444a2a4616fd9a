/* Finds bounds for a box that has none, or huge ones, where propagation has only inf - inf. Its
 * steps go from cheap to expensive, and each runs only if the box still reaches that far.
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

/* Efforts of algebra, of about a millisecond, a few of them, and half a second. */
enum { QUICK = 500000, MODEST = 5000000, FULL = 400000000 };

enum { FEW_VARIABLES = 12 };

typedef struct {
    bw_implied implied;
    bool is_made;
} lazily_implied;

/* What is derived from the model alone, when first needed. */
typedef struct {
    lazily_implied squares, eliminated;
    bool has_root_bounds;
    bw_interval root_bounds[]; /* by variable, from a modest effort */
} state;

typedef struct {
    bw_contractor *contractor;
    bw_propagator *propagator; /* the contractor's */
    state *state;
    bw_box *box;
    bool is_early;
} visit;

static size_t state_bytes(const bw_problem *problem)
{
    return sizeof(state) + problem->shape.variables * sizeof(bw_interval);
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
        if (bw_magnitude(problem->model->variables.at[v].domain) >=
            (problem->is_square ? BW_LARGE : BW_HUGE))
            return true;
    return false;
}

/* With constant slopes, a root that is the only one in some box is the only one of all. This is the
 * one step that scales to large sparse systems. */
static bool solve_linear_system(const visit *v)
{
    bw_newton *newton = &v->contractor->newton;
    const bw_problem *problem = v->propagator->problem;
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
    return !bw_isolate_root(newton, v->propagator, start, root) ||
           bw_box_meet(&problem->shape, v->box, root->x);
}

static bool narrow_by(const visit *v, lazily_implied *kept, bw_deriver *deriver)
{
    if (!kept->is_made)
        bw_derive(&kept->implied, v->propagator->problem, deriver);
    kept->is_made = true;
    return bw_narrow_by_implied(&kept->implied, v->propagator, v->box);
}

static bool complete_squares(const visit *v)
{
    return narrow_by(v, &v->state->squares, bw_complete_squares);
}

static bool eliminate(const visit *v)
{
    return narrow_by(v, &v->state->eliminated, bw_eliminate_linearly);
}

static bw_expander *expander_for(const visit *v)
{
    return bw_expander_for(&v->contractor->second_look, v->propagator, v->box);
}

static bool bound_by_linear_terms(const visit *v)
{
    bw_expander *expander = v->is_early ? expander_for(v) : NULL;
    return !expander || bw_bound_by_linear_terms(expander, v->box);
}

static bool bound_in_logarithms(const visit *v)
{
    const bool is_cheap = v->propagator->problem->stated <= FEW_VARIABLES;
    bw_expander *expander = v->is_early || is_cheap ? expander_for(v) : NULL;
    return !expander || bw_bound_in_logarithms(expander, v->box);
}

/* The budget of an early box is a few hundredths of a second. */
static bool bound_far_field(const visit *v)
{
    bw_expander *expander = expander_for(v);
    return !expander || bw_bound_far_field(
                            expander, v->box, v->contractor->second_look.room,
                            v->is_early && v->propagator->problem->stated <= FEW_VARIABLES ? 400000
                            : v->is_early                                                  ? 50000
                                                                                           : 2000);
}

static bool bound_roots_within(bw_propagator *p, int64_t effort, bw_interval *x)
{
    const bool is_left =
        bw_bound_roots(p->problem->model, (bw_effort){effort, .interrupt = p->interrupt}, x);
    p->was_interrupted |= bw_is_due(&p->interrupt);
    return is_left;
}

static bool bound_roots_quickly(const visit *v)
{
    return v->box->state.far.visits > 1 || bound_roots_within(v->propagator, QUICK, v->box->x);
}

static bool bound_roots(const visit *v)
{
    return v->box->state.far.visits > 1 || bound_roots_within(v->propagator, FULL, v->box->x);
}

static bool find_bounds(visit *v)
{
    static bool (*const steps[])(const visit *) = {
        solve_linear_system, complete_squares,    bound_by_linear_terms, eliminate,
        bound_in_logarithms, bound_roots_quickly, bound_far_field,       bound_roots};
    bw_propagator *p = v->propagator;
    const bw_problem *problem = p->problem;
    bw_box *box = v->box, **before = bw_borrow_boxes(p, 1);
    /* The first box of an objective has no upper bound yet, so its children count as early too. */
    v->is_early = box->state.far.visits < (problem->stated < problem->shape.variables ? 2 : 1);
    box->state.far.visits += box->state.far.visits < 3;
    bool is_left = true;
    for (size_t i = 0; is_left && i < BW_COUNT(steps) && !p->was_interrupted &&
                       bw_reach_of(problem, box) >= BW_HUGE;
         i++) {
        bw_box_copy(&problem->shape, *before, box);
        is_left =
            steps[i](v) && (!memcmp(*before, box, problem->shape.bytes) ||
                            (bw_box_meet(&problem->shape, box, box->x) && bw_hc4(p, &box, 1)));
    }
    bw_return_boxes(p, before);
    box->state.far.is_bounded = bw_reach_of(problem, box) < BW_HUGE;
    return is_left;
}

/* Bounds such as 1e8 seldom hold a search up. If it goes on many splits down, it may
 * be following a curve of near-solutions. */
static bool cut_long_search_short(const visit *v)
{
    enum { DEEP = 14 };
    bw_propagator *p = v->propagator;
    const bw_shape *shape = &p->problem->shape;
    bw_interval *bounds = v->state->root_bounds;
    if (v->box->state.generation != DEEP || bw_reach_of(p->problem, v->box) < 1e3)
        return true;
    if (!v->state->has_root_bounds) {
        for (size_t i = 0; i < shape->variables; i++)
            bounds[i] = bw_entire();
        if (!bound_roots_within(p, MODEST, bounds))
            bounds[0] = bw_empty();
        v->state->has_root_bounds = !p->was_interrupted;
    }
    return bw_box_meet(shape, v->box, bounds);
}

static bw_lanes contract(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        visit v = {call->contractor, &call->contractor->propagator, call->state,
                   .box = boxes[lane]};
        if (!(v.box->state.far.is_bounded ? cut_long_search_short(&v) : find_bounds(&v)))
            lanes &= ~bw_lane((int)lane);
    }
    return lanes;
}

const bw_contractor_method bw_far_method = {BW_PHASE_ONCE, is_used, contract, state_bytes,
                                            .free_state = free_state};
