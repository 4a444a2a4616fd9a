#include "strategies/goal/optimise.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "strategies/branch/split.h"

bool bw_optimiser_init(bw_optimiser *o, bw_propagator *p, const bw_strategy *strategy,
                       _Atomic double *upper_bound)
{
    const bw_shape *shape = &p->problem->shape;
    *o = (bw_optimiser){p->problem, strategy, upper_bound, bw_allocate(1, shape->bytes),
                        .candidate = bw_allocate(1, shape->bytes)};
    o->point = bw_allocate(shape->variables, sizeof(double));
    o->scores = bw_allocate(shape->variables, sizeof(double));
    o->weights = bw_allocate(shape->comparisons, sizeof(double));
    const bool ok = o->incumbent && o->candidate && o->point && o->scores && o->weights &&
                    bw_workspace_init(&o->workspace, p->problem) &&
                    bw_local_init(&o->local, p->problem, &o->workspace) &&
                    bw_hopper_init(&o->hopper, p->problem, &o->workspace) &&
                    bw_newton_init_picking(&o->newton, p);
    o->workspace.is_damped = bw_prefers_damping(p->problem);
    o->local.depth = o->workspace.is_damped ? BW_DEPTH : 0;
    o->random = bw_mix(strategy->seed);
    return ok;
}

void bw_optimiser_free(bw_optimiser *o)
{
    free(o->incumbent);
    free(o->candidate);
    free(o->point);
    free(o->scores);
    free(o->weights);
    bw_workspace_free(&o->workspace);
    bw_local_free(&o->local);
    bw_hopper_free(&o->hopper);
    bw_newton_free(&o->newton);
}

static double upper_bound_of(const bw_optimiser *o)
{
    return atomic_load_explicit(o->upper_bound, memory_order_relaxed);
}

/* The difference is rounded up and the tolerance down, so the gap is never overstated. */
static bool is_tight(double lower, double upper, double gap)
{
    const double size = bw_max(bw_max(lower, -upper), 1);
    return upper - lower <= -(-gap * size) || (upper < -BW_UNBOUNDED && lower == -INFINITY);
}

static void finish(bw_box *box)
{
    box->stage = BW_STAGE_UNDECIDED;
    box->state.choice = 0;
    box->state.role = BW_ROLE_NEAR_OPTIMUM;
}

void bw_review(const bw_optimiser *o, bw_box *box)
{
    const double upper_bound = upper_bound_of(o);
    bw_interval *y = &box->x[o->problem->stated];
    y->hi = bw_min(y->hi, upper_bound);
    if (bw_is_empty(*y))
        box->stage = BW_STAGE_EMPTY;
    else if (box->stage == BW_STAGE_OPEN && is_tight(bw_lo(*y), upper_bound, o->strategy->gap))
        finish(box);
}

/* Keeps a proved solution if it is the best so far. */
static bool offer(bw_optimiser *o, bw_propagator *p, bw_box *solution)
{
    const bw_problem *problem = o->problem;
    bw_interval value;
    solution->x[problem->stated] = bw_point(0);
    if (problem->kernel
            ->evaluate(&p->scratch, &problem->conditions[problem->shape.comparisons - 1].tape,
                       &solution, 1, &value)
            .doubtful)
        return false;
    double upper_bound = upper_bound_of(o);
    while (value.hi < upper_bound &&
           !atomic_compare_exchange_weak(o->upper_bound, &upper_bound, value.hi)) {
    }
    if (!(value.hi < upper_bound))
        return false;
    bw_box_copy(&problem->shape, o->incumbent, solution);
    o->incumbent->x[problem->stated] = value;
    o->incumbent->stage = BW_STAGE_HELD;
    o->incumbent->state.role = BW_ROLE_INCUMBENT;
    return true;
}

/* A damped search, which gets there from further away. The first starts at the centre of the box,
 * and later ones near where an earlier one was trapped, or else at the given point. */
static bool hop(bw_optimiser *o, bw_propagator *p, const bw_box *box, const double *point)
{
    bw_local *l = &o->local;
    if (!bw_hopper_start(&o->hopper, l, &o->random)) {
        for (size_t v = 0; v < o->problem->shape.variables; v++)
            l->best[v] = o->hops ? point[v] : bw_typical_point(box->x[v]);
        if (!bw_local_start(l, p, box, l->best))
            return false;
        bw_local_scale_to(l, box);
    }
    o->hops++;
    return bw_hopper_finish(&o->hopper, l, p) && bw_local_restore(l, p);
}

/* While no solution is known, hops get about as many steps as the plain searches take. */
static bool reach_constraints(bw_optimiser *o, bw_propagator *p, const bw_box *box)
{
    enum { STEPS_FOR_A_SEARCH = 4 };
    const double *point = o->strategy->hint && !o->searches ? o->strategy->hint : o->point;
    const bool is_lost = upper_bound_of(o) == INFINITY, is_damped = o->workspace.is_damped;
    o->searches++;
    if (!bw_local_start(&o->local, p, box, point))
        return false;
    if (is_damped)
        bw_local_scale_to(&o->local, box);
    if (!(is_damped && is_lost && point == o->point) && bw_local_project(&o->local, p))
        return true;
    return is_lost && (is_damped || o->workspace.damped_steps < STEPS_FOR_A_SEARCH * o->searches) &&
           hop(o, p, box, point);
}

/* What a descent has gained is worth one proof even after a stop, unless that would take long. */
static bool prove_descent(bw_optimiser *o, bw_propagator *p, double upper_bound)
{
    enum { MOST_VARIABLES = 2000 };
    const bw_interrupt interrupt = p->interrupt;
    const bool insists = o->problem->stated <= MOST_VARIABLES && bw_is_due(&p->interrupt);
    if (insists) {
        p->interrupt = (bw_interrupt){0};
        p->was_interrupted = false;
    }
    const bool is_better = bw_local_linearise(&o->local, p) && o->local.objective < upper_bound &&
                           bw_find_witness(&o->local, &o->newton, p, o->candidate) &&
                           offer(o, p, o->candidate);
    p->interrupt = interrupt;
    p->was_interrupted |= insists;
    return is_better;
}

/* Returns whether it lowered the upper bound by enough to matter. */
static bool search_locally(bw_optimiser *o, bw_propagator *p, const bw_box *box)
{
    bw_local *local = &o->local;
    if (!reach_constraints(o, p, box))
        return false;
    const double upper_bound = upper_bound_of(o),
                 tolerance = 0.01 * o->strategy->gap *
                             bw_max(bw_min(fabs(upper_bound), fabs(local->objective)), 1);
    /* On a large model the descent is long, and a stop must not find the run with nothing. */
    if (o->workspace.is_damped && upper_bound == INFINITY &&
        bw_find_witness(local, &o->newton, p, o->candidate))
        offer(o, p, o->candidate);
    bw_local_descend(local, p, upper_bound, tolerance);
    return prove_descent(o, p, upper_bound) && upper_bound_of(o) < upper_bound - tolerance;
}

/* Searches that fail grow rarer. A box that is about to be given up always gets one. */
static void look_for_solutions(bw_optimiser *o, bw_propagator *p, const bw_box *box, bool is_last)
{
    enum { LONGEST_BACKOFF = 40, LONGEST_BACKOFF_WITHOUT_SOLUTION = 4 };
    const unsigned longest =
        upper_bound_of(o) == INFINITY ? LONGEST_BACKOFF_WITHOUT_SOLUTION : LONGEST_BACKOFF;
    if (o->wait > 0 && !is_last) {
        o->wait--;
        return;
    }
    o->backoff = search_locally(o, p, box) ? 0 : o->backoff < longest ? o->backoff + 1 : longest;
    o->wait = o->backoff;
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
static bool move_to_best_faces(bw_optimiser *o, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = o->problem;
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
static void score_by_losses(bw_optimiser *o, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = o->problem;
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
static bool choose_variable(bw_optimiser *o, bw_propagator *p, bw_box *box, const double *smears)
{
    const bw_problem *problem = o->problem;
    score_by_losses(o, p, box);
    /* At a pole, only far narrower boxes show how the objective falls. */
    const double eps = bw_lower_bound(problem, box) == -INFINITY ? 0 : o->strategy->eps;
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
            score += fabs(o->point[v] - floor(o->point[v] + 0.5));
        if (values < fewest || score > best) {
            best = score;
            fewest = values;
            box->split = v;
        }
    }
    return best >= 0;
}

static void bound_and_choose(bw_optimiser *o, bw_contractor *c, bw_box *box, const double *smears)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = o->problem;
    for (size_t v = 0; v < problem->shape.variables; v++)
        o->point[v] = bw_typical_point(box->x[v]);
    memset(o->weights, 0, problem->shape.comparisons * sizeof *o->weights);
    if (bw_uses(c, BW_CONTRACT_LINEAR) &&
        !bw_bound_objective_by_lp(&c->relaxation, p, box, o->point, o->weights)) {
        box->stage = BW_STAGE_EMPTY;
        return;
    }
    const bool can_split = !is_past_doubles(problem, box) && choose_variable(o, p, box, smears);
    box->stage = BW_STAGE_OPEN;
    bw_review(o, box);
    if (box->stage == BW_STAGE_OPEN)
        look_for_solutions(o, p, box, !can_split);
    if (box->stage == BW_STAGE_OPEN && !can_split)
        finish(box);
    bw_review(o, box);
}

void bw_optimise(bw_optimiser *o, bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes,
                 bw_lanes lanes)
{
    bw_propagator *p = &c->propagator;
    bw_lanes moved = 0, open = 0;
    BW_EACH_LANE (lane, lanes)
        moved |= (bw_lanes)move_to_best_faces(o, p, boxes[lane]) << lane;
    const bw_lanes refuted = moved ? moved & ~bw_hc4(p, boxes, moved) : 0;
    BW_EACH_LANE (lane, refuted)
        boxes[lane]->stage = BW_STAGE_EMPTY;
    lanes &= ~refuted;
    bw_score_by_smear(chooser, p, boxes, lanes, bw_uses(c, BW_CONTRACT_LINEAR));
    const bw_lanes undecided = bw_lanes_with_open_choice(p, boxes, lanes);
    BW_EACH_LANE (lane, lanes) {
        bound_and_choose(o, c, boxes[lane], chooser->scores + lane * o->problem->shape.variables);
        open |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_OPEN) << lane;
    }
    /* Slopes say nothing of the alternatives that are still open. */
    open &= o->strategy->split == BW_SPLIT_AUTO ? undecided : lanes;
    bw_choose_splits(chooser, p, boxes, open);
    BW_EACH_LANE (lane, open)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            finish(boxes[lane]);
}
