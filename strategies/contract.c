#include "strategies/contract.h"

#include <stdlib.h>

#include "core/contract/box_consistency.h"
#include "core/contract/shave.h"
#include "strategies/rest.h"

/* In halvings of the box: enough to run a contractor again, and to shave further variables. */
#define WORTH_REPEATING 0.7
#define WORTH_SHAVING_ON 0.5

enum {
    MAX_ROUNDS = 40,
    SHAVED_ENTRIES = 1 << 20, /* variables shaved in a round, times those of the box */
    /* With fewer, the mean-value form pays in elimination only. */
    MANY_REPEATS = 3,
    /* With more variables the relaxation is the dearest, so shaving and Newton's method go first.
     */
    SMALL_SYSTEM = 30
};

typedef enum {
    LINEAR = BW_REST_OF_LINEAR,
    SHAVING = BW_REST_OF_SHAVING,
    NEWTON = BW_REST_OF_NEWTON,
    DEAR_COUNT
} dear;

static unsigned automatic_choice(const bw_problem *problem, bool has_relaxation)
{
    if (problem->model->is_lifted)
        return BW_CONTRACT_HC4 | BW_CONTRACT_ACID | BW_CONTRACT_LINEAR;
    if (!problem->is_square)
        return BW_CONTRACT_HC4 | (problem->shape.comparisons > 1 ? BW_CONTRACT_LINEAR : 0) |
               (problem->shape.hole_words ? BW_CONTRACT_ACID : 0);
    /* The relaxation contracts at least as well as Newton's method. */
    const bool relaxes_first = has_relaxation && problem->shape.variables <= SMALL_SYSTEM;
    return BW_CONTRACT_HC4 | BW_CONTRACT_ACID | BW_CONTRACT_LINEAR |
           (relaxes_first ? 0 : BW_CONTRACT_NEWTON);
}

bool bw_contractor_init(bw_contractor *c, const bw_problem *problem, const bw_strategy *strategy)
{
    const bool has_relaxation = problem->calculus.lifting.rows.count > 0,
               is_auto = bw_contracts_by_auto(strategy);
    *c = (bw_contractor){is_auto ? automatic_choice(problem, has_relaxation) : strategy->contract,
                         .is_auto = is_auto};
    if (!has_relaxation)
        c->chosen &= ~(unsigned)BW_CONTRACT_LINEAR;
    c->before = bw_batch_create(&problem->shape);
    c->order = bw_allocate(problem->shape.variables, sizeof *c->order);
    return c->before && c->order && bw_propagator_init(&c->propagator, problem) &&
           (!(c->is_auto || c->chosen & BW_CONTRACT_NEWTON) ||
            bw_newton_init(&c->newton, &c->propagator)) &&
           (!(c->chosen & BW_CONTRACT_LINEAR) || bw_relaxer_init(&c->relaxer, problem));
}

void bw_contractor_free(bw_contractor *c)
{
    bw_propagator_free(&c->propagator);
    bw_newton_free(&c->newton);
    bw_relaxer_free(&c->relaxer);
    free(c->before);
    free(c->order);
}

/* How many halvings the box has gained, counting up to a few for each variable. Widths well
 * below eps gain nothing more. */
static double halvings(const bw_shape *shape, const bw_box *before, const bw_box *box, double eps)
{
    double gain = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        const double old = bw_capped_width(before->x[v]), now = bw_capped_width(box->x[v]);
        if (now < old && old > bw_min(0.01 * eps, 1e-3 * bw_magnitude(box->x[v]) + 1e-6 * eps))
            gain += 3 * (old - now) / (old + now);
    }
    return gain;
}

static bool is_interrupted(bw_contractor *c)
{
    c->was_interrupted =
        c->was_interrupted || (c->interrupt.is_due && c->interrupt.is_due(c->interrupt.context));
    return c->was_interrupted;
}

static int by_score(const void *a, const void *b, void *scores)
{
    const uint32_t u = *(const uint32_t *)a, v = *(const uint32_t *)b;
    const double difference = ((double *)scores)[v] - ((double *)scores)[u];
    return difference != 0 ? (difference > 0) - (difference < 0) : (u > v) - (u < v);
}

/* As ACID does, shaves the variables in order of smear, for as long as that pays. */
static bool shave(bw_contractor *c, const bw_chooser *chooser, bw_box *box, size_t lane)
{
    const bw_shape *shape = &c->propagator.problem->shape;
    const double eps = chooser->strategy->eps;
    size_t count = 0;
    for (uint32_t v = 0; v < c->propagator.problem->stated; v++)
        if (bw_width(box->x[v]) > eps)
            c->order[count++] = v;
    qsort_r(c->order, count, sizeof *c->order, by_score, chooser->scores + lane * shape->variables);
    /* Each slice is a copy of the box, so to shave all of a huge one would take quadratic time. */
    const size_t most = SHAVED_ENTRIES / shape->variables + 1;
    count = count < most ? count : most;
    double gained = 0;
    for (size_t done = 0; done < count && !is_interrupted(c); done += BW_SHAVED_AT_ONCE) {
        if (!bw_shave(&c->propagator, box, c->order + done,
                      (int)(count - done < BW_SHAVED_AT_ONCE ? count - done : BW_SHAVED_AT_ONCE)))
            return false;
        const double before = gained;
        gained = halvings(shape, c->before[lane], box, eps);
        if (gained < before + WORTH_SHAVING_ON)
            break;
    }
    return true;
}

static bw_lanes apply(bw_contractor *c, bw_chooser *chooser, dear which, bw_box *const *boxes,
                      bw_lanes lanes)
{
    if (which == NEWTON)
        return bw_newton_contract(&c->newton, &c->propagator, boxes, lanes);
    if (which == SHAVING)
        bw_score_by_smear(chooser, &c->propagator, boxes, lanes, false);
    BW_EACH_LANE (lane, lanes)
        if (!(which == LINEAR ? bw_relax(&c->relaxer, &c->propagator, boxes[lane])
                              : shave(c, chooser, boxes[lane], lane)))
            lanes &= ~bw_lane((int)lane);
    return lanes;
}

static bw_lanes propagate(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    if (c->chosen & BW_CONTRACT_HC4)
        lanes = bw_hc4(&c->propagator, boxes, lanes);
    if (c->chosen & BW_CONTRACT_BOX)
        lanes = bw_box_consistency(&c->propagator, boxes, lanes);
    return c->chosen & (BW_CONTRACT_HC4 | BW_CONTRACT_BOX)
               ? lanes
               : bw_evaluate_only(&c->propagator, boxes, lanes);
}

/* Runs one dear contractor, drops what it refutes from `alive`, and returns where it paid. */
static bw_lanes try_dear(bw_contractor *c, bw_chooser *chooser, dear which, bw_box *const *boxes,
                         bw_lanes lanes, bw_lanes *alive)
{
    const bw_shape *shape = &c->propagator.problem->shape;
    const double eps = chooser->strategy->eps;
    BW_EACH_LANE (lane, lanes)
        bw_box_copy(shape, c->before[lane], boxes[lane]);
    bw_lanes left = lanes ? apply(c, chooser, which, boxes, lanes) : 0, moved = 0, paid = 0;
    BW_EACH_LANE (lane, left)
        moved |= (bw_lanes)(halvings(shape, c->before[lane], boxes[lane], eps) > 0.1) << lane;
    if (moved)
        left &= ~moved | propagate(c, boxes, moved);
    BW_EACH_LANE (lane, left & moved)
        paid |= (bw_lanes)(halvings(shape, c->before[lane], boxes[lane], eps) > WORTH_REPEATING)
                << lane;
    *alive &= ~lanes | left;
    return paid;
}

static bw_lanes contract_dearly(bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes,
                                bw_lanes alive)
{
    static const unsigned bits[DEAR_COUNT] = {BW_CONTRACT_LINEAR, BW_CONTRACT_ACID,
                                              BW_CONTRACT_NEWTON};
    static const int longest_rests[DEAR_COUNT] = {2, 5, 15};
    const bool is_small = c->propagator.problem->shape.variables <= SMALL_SYSTEM;
    const dear order[DEAR_COUNT] = {NEWTON, is_small ? LINEAR : SHAVING,
                                    is_small ? SHAVING : LINEAR};
    bw_lanes due[DEAR_COUNT] = {0}, tried[DEAR_COUNT] = {0}, paid[DEAR_COUNT] = {0};
    for (int k = 0; k < DEAR_COUNT; k++)
        BW_EACH_LANE (lane, c->chosen & bits[k] ? alive : 0)
            due[k] |= (bw_lanes)bw_ends_rest(&boxes[lane]->memory[k]) << lane;
    for (bw_lanes active = alive, round = 0; active && round < MAX_ROUNDS && !is_interrupted(c);
         round++) {
        bw_lanes gained = 0;
        for (int i = 0; i < DEAR_COUNT; i++) {
            const dear k = order[i];
            const bw_lanes lanes = due[k] & active & alive & ~gained;
            const bw_lanes gains = try_dear(c, chooser, k, boxes, lanes, &alive);
            tried[k] |= lanes;
            paid[k] |= gains;
            gained |= gains;
            if (k == SHAVING)
                due[k] &= ~lanes | gains;
            /* A box that shrinks fast may have come within reach of a resting contractor. */
            for (int j = 0; j < DEAR_COUNT; j++)
                if (j != SHAVING && c->chosen & bits[j] && round % 4 == 3)
                    due[j] |= gains;
        }
        active = gained;
    }
    for (int k = 0; k < DEAR_COUNT; k++)
        BW_EACH_LANE (lane, tried[k] & alive)
            boxes[lane]->memory[k] =
                paid[k] >> lane & 1 ? 0 : bw_longer_rest(boxes[lane]->memory[k], longest_rests[k]);
    return alive;
}

static bw_lanes apply_mean_values(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = p->problem;
    bw_find_binding(p, boxes, lanes);
    for (size_t k = 0; k < problem->shape.comparisons; k++) {
        const bw_condition *condition = &problem->conditions[k];
        if (condition->mean_value && condition->tape.repeats >= MANY_REPEATS)
            lanes &=
                ~problem->kernel->mean_value(&p->scratch, condition->mean_value,
                                             condition->goal.possible, boxes, lanes & p->live[k]);
    }
    return lanes;
}

static bw_lanes young_lanes(bw_box *const *boxes, bw_lanes lanes)
{
    bw_lanes young = 0;
    BW_EACH_LANE (lane, lanes)
        young |= (bw_lanes)(boxes[lane]->memory[BW_GENERATION] < BW_YOUNG_GENERATIONS) << lane;
    return young;
}

static bw_lanes worth_dear_contractors(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *problem = c->propagator.problem;
    if (!c->is_auto || problem->model->is_lifted)
        return lanes;
    if (problem->is_square) /* while a choice is open, they see too little of the model to pay */
        return lanes & ~bw_lanes_with_open_choice(&c->propagator, boxes, lanes);
    lanes = young_lanes(boxes, lanes);
    BW_EACH_LANE (lane, lanes)
        boxes[lane]->memory[BW_GENERATION]++;
    return lanes;
}

bw_lanes bw_contract(bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes, bw_lanes lanes)
{
    lanes = propagate(c, boxes, lanes);
    if (c->is_auto && c->propagator.problem->calculus.singles.count)
        lanes = apply_mean_values(c, boxes, lanes);
    const bw_lanes dear_lanes =
        c->chosen & BW_DEAR_CONTRACTORS ? worth_dear_contractors(c, boxes, lanes) : 0;
    if (dear_lanes)
        lanes = (lanes & ~dear_lanes) | contract_dearly(c, chooser, boxes, dear_lanes);
    return c->propagator.problem->discretes.count ? bw_snap_all(&c->propagator, boxes, lanes)
                                                  : lanes;
}
