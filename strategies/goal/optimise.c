#include "strategies/goal/optimise.h"

#include <stdlib.h>

#include "core/model/objective.h"
#include "strategies/branch/tails.h"
#include "strategies/flood/objective.h"
#include "strategies/goal/incumbent.h"

typedef struct {
    const bw_task *task;
    bw_heuristic heuristic; /* its point is the relaxation's best one */
    double *weights;        /* by comparison: its multiplier in the relaxation */
    double *scores;         /* by variable */
    bool has_seen_fall;     /* of the objective, without bound */
} optimiser;

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)strategy;
    return model->sense != BW_NO_OBJECTIVE;
}

/* The bound refutes most boxes, so the expensive contractors pay in every generation. The
 * relaxation also does what the mean-value form would. */
static void adapt_recipe(bw_recipe *recipe, const bw_strategy *strategy)
{
    if (bw_contracts_by_auto(strategy))
        recipe->contractors = BW_CONTRACT_HC4 | BW_CONTRACT_ACID | BW_CONTRACT_LINEAR;
    recipe->is_expensive_only_when_young = recipe->centres_equations = false;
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
    o->task = e->task;
    o->scores = bw_allocate(e->problem->shape.variables, sizeof(double));
    o->weights = bw_allocate(e->problem->shape.comparisons, sizeof(double));
    const bool ok = bw_heuristic_init(&o->heuristic, e->task, &e->contractor.propagator);
    e->incumbent = o->heuristic.incumbent;
    e->best_point = o->heuristic.point;
    return ok && o->scores && o->weights;
}

static void free_state(bw_examiner *e)
{
    optimiser *o = e->goal_state;
    bw_heuristic_free(&o->heuristic);
    free(o->scores);
    free(o->weights);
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

static size_t live_readers(const bw_problem *problem, const bw_box *box, size_t v)
{
    size_t count = 0;
    for (size_t i = problem->first_reader[v]; i < problem->first_reader[v + 1]; i++)
        count += bw_box_is_live(&problem->shape, box, problem->readers[i]);
    return count;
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
        if (v == problem->stated || bw_is_point(box->x[v]) || live_readers(problem, box, v) > 1 ||
            (discrete && discrete->members))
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

/* Adds to each variable its share of what the relaxation loses in the rows that give the bound. */
static void score_by_losses(optimiser *o, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = o->task->problem;
    const bw_jacobian *last = NULL;
    double sum = 0;
    memset(o->scores, 0, problem->shape.variables * sizeof *o->scores);
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_row_place place = problem->derivatives.places[c];
        if (o->weights[c] == 0 || !place.jacobian)
            continue;
        if (place.jacobian != last)
            problem->kernel->evaluate(&p->scratch, &place.jacobian->slopes, &box, 1, p->outputs);
        last = place.jacobian;
        BW_EACH_SLOPE (entry, place.jacobian, place.row) {
            const double loss = bw_max(o->weights[c] * bw_width(bw_slope(entry, p->outputs)) *
                                           bw_width(box->x[entry->variable]),
                                       0);
            o->scores[entry->variable] += loss;
            sum += loss;
        }
    }
    for (size_t v = 0; v < problem->shape.variables; v++)
        o->scores[v] = sum > 0 && sum < INFINITY ? o->scores[v] / sum : 0;
}

static bool is_past_doubles(const bw_problem *problem, const bw_box *box)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (bw_min(box->x[v].neg_lo, box->x[v].hi) < -1e300)
            return true;
    return false;
}

/* A variable that nothing live reads is never split. Discrete ones go first, those with the fewest
 * values before the others. Returns false if there is nothing to split. */
static bool choose_variable(optimiser *o, bw_propagator *p, bw_box *box, const double *smears)
{
    const bw_problem *problem = o->task->problem;
    score_by_losses(o, p, box);
    /* At a pole, only far narrower boxes show how the objective falls. */
    const double eps = bw_lower_bound(problem, box) == -INFINITY ? 0 : o->task->strategy->eps;
    double total = 1e-300, best = -1;
    for (size_t v = 0; v < problem->stated; v++)
        total += smears[v];
    int64_t fewest = INT64_MAX;
    for (uint32_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const int64_t values = d ? bw_values_left(&problem->shape, d, box) : INT64_MAX;
        if (!(d ? values > 1 : bw_can_split(box->x[v], eps)) || values > fewest ||
            !live_readers(problem, box, v))
            continue;
        const double width = bw_width(box->x[v]);
        double score = width == INFINITY
                           ? INFINITY
                           : o->scores[v] + smears[v] / total + 1e-9 * width / (1 + width);
        if (d && !d->members)
            score += fabs(o->heuristic.point[v] - floor(o->heuristic.point[v] + 0.5));
        if (values < fewest || score > best) {
            best = score;
            fewest = values;
            box->split = v;
        }
    }
    return best >= 0 && bw_heed_tails(p, box, bw_upper_bound(o->task) < INFINITY);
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

static void bound_and_choose(optimiser *o, bw_contractor *c, bw_box *box, const double *smears)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = o->task->problem;
    for (size_t v = 0; v < problem->shape.variables; v++)
        o->heuristic.point[v] = bw_typical_point(box->x[v]);
    memset(o->weights, 0, problem->shape.comparisons * sizeof *o->weights);
    const bool may_overflow = c->recipe.handles_extremes &&
                              bw_lower_bound(problem, box) == -INFINITY &&
                              bw_upper_bound(o->task) < INFINITY;
    if ((may_overflow && !bw_look_again(&c->second_look, p, box, 0)) ||
        (bw_uses(c, BW_CONTRACT_LINEAR) &&
         !bw_bound_objective_by_lp(&c->relaxation, p, box, o->heuristic.point, o->weights))) {
        box->stage = BW_STAGE_EMPTY;
        return;
    }
    const bool can_split = !is_past_doubles(problem, box) && choose_variable(o, p, box, smears);
    box->stage = BW_STAGE_OPEN;
    apply_upper_bound(o, box);
    if (box->stage == BW_STAGE_OPEN)
        search_box(o, c, box, can_split);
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
static void rank(const bw_problem *problem, bw_box *const *boxes, int count, double *keys)
{
    for (int i = 0; i < count; i++) {
        const double lower = bw_max(bw_lower_bound(problem, boxes[i]), -1e290);
        double size = 0;
        for (size_t v = 0; v < problem->stated; v++)
            size += 1 - 1 / (1 + bw_width(boxes[i]->x[v]));
        keys[i] = (lower < 0 ? 1 - lower : 1 / (1 + lower)) *
                  (1 + 1e-10 * size / (double)problem->stated);
    }
}

static bool must_reopen(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    (void)problem;
    (void)strategy;
    return box->state.role == BW_ROLE_NEAR_OPTIMUM || box->state.role == BW_ROLE_UNRESOLVED;
}

const bw_goal bw_optimising_goal = {
    .suits = suits,
    .reformulate = bw_epigraph_form,
    .adapt_recipe = adapt_recipe,
    .default_eps = default_eps,
    .state_bytes = sizeof(optimiser),
    .init = init,
    .free = free_state,
    .prune = prune,
    .decide = decide,
    .rank = rank,
    .must_reopen = must_reopen,
    .needs_whole_frontier = true,
};
