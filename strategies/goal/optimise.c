#include "strategies/goal/optimise.h"

#include "core/model/objective.h"
#include "core/relax/residuals.h"
#include "strategies/branch/losses.h"
#include "strategies/branch/split.h"
#include "strategies/branch/tails.h"
#include "strategies/flood/objective.h"
#include "strategies/goal/diving.h"
#include "strategies/goal/incumbent.h"

typedef struct {
    const bw_task *task;
    bw_heuristic heuristic; /* its point is the relaxation's best one */
    bw_losses losses;
    bw_bounder bounder;
    bw_diver diver;
    bw_residuals residuals;
    bool has_seen_fall; /* of the objective, without bound */
} optimiser;

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)strategy;
    return model->sense != BW_NO_OBJECTIVE;
}

/* The bound refutes most boxes, so the expensive contractors pay in every generation. The
 * relaxation also does what the mean-value form would. */
void bw_adapt_recipe_to_bounds(bw_recipe *recipe, const bw_strategy *strategy)
{
    if (bw_contracts_by_auto(strategy))
        recipe->contractors = BW_CONTRACT_HC4 | BW_CONTRACT_ACID | BW_CONTRACT_LINEAR;
    recipe->is_expensive_only_when_young = recipe->uses_mean_value_on_equations = false;
    recipe->needs_slopes = recipe->keeps_smears = true;
    recipe->is_predictable = false;
}

static double default_eps(const bw_problem *problem)
{
    (void)problem;
    return 1e-8;
}

static bool init(bw_examiner *e)
{
    optimiser *o = e->goal_state;
    o->task = o->bounder.task = e->task;
    const bool ok = bw_heuristic_init(&o->heuristic, e->task, &e->contractor.propagator);
    e->incumbents = &o->heuristic.incumbent;
    e->incumbent_count = 1;
    e->best_point = o->heuristic.point;
    return ok && bw_losses_init(&o->losses, e->problem) &&
           bw_residuals_init(&o->residuals, e->problem);
}

static void free_state(bw_examiner *e)
{
    optimiser *o = e->goal_state;
    bw_heuristic_free(&o->heuristic);
    bw_losses_free(&o->losses);
    bw_residuals_free(&o->residuals);
    bw_bounder_free(&o->bounder);
}

/* The difference is rounded up and the tolerance down, so the gap is never overstated. */
static bool is_tight(double lower, double upper, double gap)
{
    const double size = bw_max(bw_max(lower, -upper), 1);
    return upper - lower <= -(-gap * size);
}

/* A finished box with no bound is taken for evidence that there is none, unless it is unresolved.
 */
static void finish(const optimiser *o, bw_box *box)
{
    box->stage = BW_STAGE_UNDECIDED;
    box->state.choice = 0;
    box->state.role = bw_lower_bound(o->task->problem, box) > -INFINITY || o->has_seen_fall
                          ? BW_ROLE_NEAR_OPTIMUM
                          : BW_ROLE_UNRESOLVED;
}

/* This may make the box empty, or finish it if it is open. */
static void apply_upper_bound(const optimiser *o, bw_box *box)
{
    const double upper_bound = bw_upper_bound(o->task);
    bw_interval *y = &box->x[o->task->problem->stated];
    y->hi = bw_min(y->hi, upper_bound);
    if (bw_is_empty(*y))
        box->stage = BW_STAGE_EMPTY;
    else if (box->stage == BW_STAGE_OPEN &&
             (y->neg_lo < INFINITY ? is_tight(bw_lo(*y), upper_bound, o->task->strategy->gap)
                                   : o->has_seen_fall && upper_bound < -BW_UNBOUNDED))
        finish(o, box);
}

/* Where only the objective still reads a variable, and rises strictly with it, the optimal
 * solutions of the box lie on its lower face. Returns whether the box shrank. */
static bool move_to_best_faces(optimiser *o, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = o->task->problem;
    const bw_jacobian *objective =
        problem->derivatives.places[problem->shape.comparisons - 1].jacobian;
    bool is_evaluated = false, has_moved = false;
    BW_EACH_SLOPE (entry, objective, 0) {
        const uint32_t v = entry->variable;
        const bw_discrete *discrete = problem->discrete_of[v];
        if (v == problem->stated || bw_is_point(box->x[v]) ||
            bw_live_readers(problem, box, v) > 1 || (discrete && discrete->members))
            continue;
        if (!is_evaluated &&
            problem->kernel->evaluate(&p->scratch, &objective->slopes, &box, 1, p->outputs).rough)
            return false;
        is_evaluated = true;
        const bw_interval slope = bw_slope(entry, p->outputs);
        const double face = slope.hi < 0 ? box->x[v].hi : bw_lo(box->x[v]);
        if (!bw_has_zero(slope) && fabs(face) < INFINITY) {
            box->x[v] = bw_point(face);
            has_moved = true;
        }
    }
    return has_moved;
}

/* Looks for a solution in an open box, and finishes the box if that is all that can be done. */
static void search_box(optimiser *o, bw_contractor *c, bw_box *box, bool can_split)
{
    enum { MOST_STRIKES = 8, FEW_VARIABLES = 20 };
    const double before = bw_upper_bound(o->task);
    const bool is_suspect = bw_may_never_close(o->task, c, box);
    const bool is_last = !can_split || (is_suspect && box->state.far.strikes == MOST_STRIKES);
    bw_look_for_solutions(&o->heuristic, &c->propagator, box,
                          is_last || (is_suspect && o->task->problem->stated <= FEW_VARIABLES));
    const double after = bw_upper_bound(o->task);
    if (!o->has_seen_fall && (is_last || after < -BW_UNBOUNDED) &&
        bw_lower_bound(o->task->problem, box) == -INFINITY)
        o->has_seen_fall = bw_is_seen_to_fall(c, box);
    if (is_last)
        finish(o, box);
    else if (is_suspect && (after == before || is_tight(after, before, o->task->strategy->gap)))
        box->state.far.strikes++;
}

/* The bounds that every node gets. Returns false if they refute the box. */
static bool bound_cheaply(optimiser *o, bw_contractor *c, bw_box *box)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = o->task->problem;
    double *point = o->heuristic.point;
    for (size_t v = 0; v < problem->shape.variables; v++)
        point[v] = bw_typical_point(box->x[v]);
    memset(o->losses.weights, 0, problem->shape.comparisons * sizeof *o->losses.weights);
    const bool may_overflow = c->recipe.handles_extremes &&
                              bw_lower_bound(problem, box) == -INFINITY &&
                              bw_upper_bound(o->task) < INFINITY;
    return (!may_overflow || bw_look_again(&c->second_look, p, box, 0)) &&
           (!c->recipe.uses_mean_value || bw_bound_by_residuals(&o->residuals, box)) &&
           (!bw_uses(c, BW_CONTRACT_LINEAR) ||
            bw_bound_by_lp(&c->relaxation, p, box, problem->stated, false, point,
                           o->losses.weights)) &&
           (!bw_is_exchanging(&o->heuristic.exchange) ||
            bw_bound_by_instances(&o->heuristic.exchange, p, box, problem->stated, false, point));
}

/* Where the sum of squares is all that is left of the model, its fit says where to look for a
 * solution and what to split. Returns whether it has chosen the split. */
static bool follow_fit(optimiser *o, bw_box *box, double eps)
{
    const bw_problem *problem = o->task->problem;
    const bw_residuals *fit = &o->residuals;
    if (!fit->has_fit || problem->discretes.count)
        return false;
    for (size_t c = 0; c + 1 < problem->shape.comparisons; c++)
        if (bw_box_is_live(&problem->shape, box, c))
            return false;
    for (size_t j = 0; j < fit->columns; j++)
        o->heuristic.point[fit->variables[j]] = fit->point[j];
    box->split = fit->worst;
    return bw_can_split(box->x[fit->worst], eps);
}

/* Likewise the point of the outer approximation. Where that leaves nothing to split, it is all but
 * a solution, and the local search must not wait. */
static bool follow_approximation(optimiser *o, bw_propagator *p, bw_box *box, double eps)
{
    bw_outer *outer = &o->bounder.outer;
    for (size_t v = 0; v < p->problem->stated; v++)
        o->heuristic.point[v] = bw_outer_value(outer, v);
    const bool is_chosen = bw_choose_by_pseudo_costs(&o->bounder.costs, outer, p, box, eps);
    o->heuristic.wait = is_chosen ? o->heuristic.wait : 0;
    return is_chosen;
}

/* Returns whether the box is still open. */
static bool stays_open(const optimiser *o, bw_box *box)
{
    apply_upper_bound(o, box);
    return box->stage == BW_STAGE_OPEN;
}

static void bound_and_choose(optimiser *o, bw_contractor *c, bw_box *box, const double *smears)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = o->task->problem;
    const bw_branching branching = bw_take_branching(problem, box);
    box->stage = bound_cheaply(o, c, box) ? BW_STAGE_OPEN : BW_STAGE_EMPTY;
    if (!stays_open(o, box))
        return;
    /* At a pole, only far narrower boxes show how the objective falls. */
    const double eps = bw_lower_bound(problem, box) == -INFINITY ? 0 : o->task->strategy->eps;
    const uint32_t last_split = box->split;
    const bool is_fitted = follow_fit(o, box, eps),
               is_approximated = !is_fitted && bw_is_worth_bounding(&o->bounder, c);
    if (is_approximated && !bw_bound_box(&o->bounder, p, box, last_split, branching))
        box->stage = BW_STAGE_EMPTY;
    if (!stays_open(o, box))
        return;
    const bool is_guided =
        is_approximated && o->bounder.outer.has_point && follow_approximation(o, p, box, eps);
    const uint32_t chosen = box->split;
    const bool can_split =
        (is_fitted || is_guided ||
         bw_choose_by_losses(&o->losses, p, box, smears, o->heuristic.point, eps)) &&
        bw_heed_tails(p, box, bw_upper_bound(o->task) < INFINITY);
    if (box->split != chosen || o->task->strategy->split != BW_SPLIT_AUTO)
        bw_take_branching(problem, box); /* the cut was for another variable */
    search_box(o, c, box, can_split);
    if (stays_open(o, box) && is_guided && problem->discrete_of[box->split])
        bw_dive_if_due(&o->diver, &o->bounder.outer, &o->heuristic, p, box);
    apply_upper_bound(o, box);
}

static bw_lanes prune(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        apply_upper_bound(e->goal_state, boxes[lane]);
        lanes ^= (bw_lanes)(boxes[lane]->stage == BW_STAGE_EMPTY) << lane;
    }
    return lanes;
}

/* Sharpens each box's bound, looks for better solutions near it, and chooses its split. */
static int decide(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    (void)pieces;
    optimiser *o = e->goal_state;
    bw_contractor *c = &e->contractor;
    bw_chooser *chooser = &e->chooser;
    bw_propagator *p = &c->propagator;
    bw_lanes moved = 0, open = 0;
    BW_EACH_LANE (lane, lanes)
        moved |= (bw_lanes)move_to_best_faces(o, p, boxes[lane]) << lane;
    const bw_lanes refuted = moved ? moved & ~bw_hc4(p, boxes, moved) : 0;
    bw_label(boxes, refuted, BW_STAGE_EMPTY);
    lanes &= ~refuted;
    bw_score_by_smear(chooser, p, boxes, lanes, bw_uses(c, BW_CONTRACT_LINEAR));
    const bw_lanes undecided = bw_lanes_with_open_choice(p, boxes, lanes);
    BW_EACH_LANE (lane, lanes) {
        bound_and_choose(o, c, boxes[lane],
                         chooser->scores + lane * o->task->problem->shape.variables);
        open |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_OPEN) << lane;
    }
    /* Slopes say nothing of the alternatives that are still open. */
    open &= o->task->strategy->split == BW_SPLIT_AUTO ? undecided : lanes;
    bw_choose_splits(chooser, p, boxes, open);
    BW_EACH_LANE (lane, open)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            finish(o, boxes[lane]);
    return 0;
}

/* Lower bounds first. Among boxes whose bounds hardly differ, the larger go first: they give the
 * local search new places to start from. */
static void rank(bw_examiner *e, bw_box *const *boxes, int count, double *keys)
{
    const bw_problem *problem = e->problem;
    for (int i = 0; i < count; i++) {
        const double lower = bw_max(bw_lower_bound(problem, boxes[i]), -1e290);
        double size = 0;
        for (size_t v = 0; v < problem->stated; v++)
            size += 1 - 1 / (1 + bw_width(boxes[i]->x[v]));
        keys[i] = (lower < 0 ? 1 - lower : 1 / (1 + lower)) *
                  (1 + 1e-10 * size / (double)problem->stated);
    }
}

bool bw_must_reopen_for_bounds(const bw_problem *problem, const bw_strategy *strategy,
                               const bw_box *box)
{
    (void)problem;
    (void)strategy;
    return box->state.role == BW_ROLE_NEAR_OPTIMUM || box->state.role == BW_ROLE_UNRESOLVED;
}

const bw_goal bw_optimising_goal = {
    .suits = suits,
    .reformulate = bw_epigraph_form,
    .adapt_recipe = bw_adapt_recipe_to_bounds,
    .default_eps = default_eps,
    .state_bytes = sizeof(optimiser),
    .init = init,
    .free = free_state,
    .prune = prune,
    .decide = decide,
    .rank = rank,
    .must_reopen = bw_must_reopen_for_bounds,
    .seeks_extremes = true,
    .needs_whole_frontier = true,
};
