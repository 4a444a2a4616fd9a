#include "strategies/contract/contract.h"

#include <stdlib.h>

#include "core/contract/box_consistency.h"
#include "core/contract/shave.h"
#include "strategies/contract/backoff.h"

/* In halvings of the box: enough to run a contractor again, and to shave further variables. */
#define WORTH_REPEATING 0.7
#define WORTH_SHAVING_ON 0.5
/* Newton's method is dense, so on a large system it must gain this much for each wide variable. */
#define WORTH_NEWTON 0.25

enum {
    MAX_ROUNDS = 40,
    ROUNDS_TO_WAKE = 8,
    SHAVED_ENTRIES = 1 << 20, /* variables shaved in a round, times those of the box */
    /* With fewer, the mean-value form pays in elimination only. */
    MANY_REPEATS = 3
};

typedef enum {
    LINEAR = BW_BACKOFF_LINEAR,
    SHAVING = BW_BACKOFF_SHAVING,
    NEWTON = BW_BACKOFF_NEWTON,
    EXPENSIVE_COUNT
} expensive;

bool bw_contractor_init(bw_contractor *c, const bw_problem *problem, const bw_strategy *strategy)
{
    *c = (bw_contractor){.recipe = bw_recipe_for(problem, strategy)};
    return bw_propagator_init(&c->propagator, problem) &&
           (!bw_uses(c, BW_EXPENSIVE_CONTRACTORS) ||
            (c->before = bw_batch_create(&problem->shape))) &&
           (c->order = bw_allocate(problem->shape.variables, sizeof *c->order)) &&
           (!c->recipe.proves || bw_newton_init(&c->newton, &c->propagator)) &&
           (!bw_uses(c, BW_CONTRACT_LINEAR) || bw_relaxation_init(&c->relaxation, problem));
}

void bw_contractor_free(bw_contractor *c)
{
    bw_propagator_free(&c->propagator);
    bw_newton_free(&c->newton);
    bw_relaxation_free(&c->relaxation);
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

static bool has_paid(expensive which, const bw_shape *shape, const bw_box *before,
                     const bw_box *box, double eps)
{
    double wanted = 0;
    for (size_t v = 0; which == NEWTON && v < shape->variables; v++)
        wanted += bw_width(before->x[v]) > eps ? WORTH_NEWTON : 0;
    return halvings(shape, before, box, eps) > bw_max(wanted, WORTH_REPEATING);
}

static bool is_interrupted(bw_contractor *c)
{
    return bw_is_interrupted(&c->propagator, 64 * c->propagator.problem->shape.variables);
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

static bw_lanes apply(bw_contractor *c, bw_chooser *chooser, expensive which, bw_box *const *boxes,
                      bw_lanes lanes)
{
    if (which == NEWTON)
        return bw_newton_contract(&c->newton, &c->propagator, boxes, lanes);
    if (which == SHAVING)
        bw_score_by_smear(chooser, &c->propagator, boxes, lanes, false);
    BW_EACH_LANE (lane, lanes)
        if (!(which == LINEAR ? bw_contract_by_lp(&c->relaxation, &c->propagator, boxes[lane])
                              : shave(c, chooser, boxes[lane], lane)))
            lanes &= ~bw_lane((int)lane);
    return lanes;
}

static bw_lanes propagate(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    if (bw_uses(c, BW_CONTRACT_HC4))
        lanes = bw_hc4(&c->propagator, boxes, lanes);
    if (bw_uses(c, BW_CONTRACT_BOX))
        lanes = bw_box_consistency(&c->propagator, boxes, lanes);
    return bw_uses(c, BW_CONTRACT_HC4 | BW_CONTRACT_BOX)
               ? lanes
               : bw_evaluate_only(&c->propagator, boxes, lanes);
}

/* Runs one expensive contractor, drops what it refutes from `alive`, and returns where it paid. */
static bw_lanes try_expensive(bw_contractor *c, bw_chooser *chooser, expensive which,
                              bw_box *const *boxes, bw_lanes lanes, bw_lanes *alive)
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
        paid |= (bw_lanes)has_paid(which, shape, c->before[lane], boxes[lane], eps) << lane;
    *alive &= ~lanes | left;
    return paid;
}

static bw_lanes contract_expensively(bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes,
                                     bw_lanes alive)
{
    static const unsigned bits[EXPENSIVE_COUNT] = {BW_CONTRACT_LINEAR, BW_CONTRACT_ACID,
                                                   BW_CONTRACT_NEWTON};
    static const int longest_backoffs[EXPENSIVE_COUNT] = {2, 5, 15};
    const bool relaxes_last = c->recipe.relaxes_last;
    const expensive order[EXPENSIVE_COUNT] = {NEWTON, relaxes_last ? SHAVING : LINEAR,
                                              relaxes_last ? LINEAR : SHAVING};
    bw_lanes due[EXPENSIVE_COUNT] = {0}, tried[EXPENSIVE_COUNT] = {0}, paid[EXPENSIVE_COUNT] = {0};
    for (int k = 0; k < EXPENSIVE_COUNT; k++)
        BW_EACH_LANE (lane, bw_uses(c, bits[k]) ? alive : 0)
            due[k] |= (bw_lanes)bw_ends_backoff(&boxes[lane]->state.backoff[k]) << lane;
    for (bw_lanes active = alive, round = 0; active && round < MAX_ROUNDS && !is_interrupted(c);
         round++) {
        bw_lanes gained = 0;
        for (int i = 0; i < EXPENSIVE_COUNT; i++) {
            const expensive k = order[i];
            const bw_lanes lanes = due[k] & active & alive & ~gained;
            const bw_lanes gains = try_expensive(c, chooser, k, boxes, lanes, &alive);
            tried[k] |= lanes;
            paid[k] |= gains;
            gained |= gains;
            if (k != LINEAR)
                due[k] &= ~lanes | gains;
            /* A box that shrinks fast may have come within reach of a resting contractor. */
            for (int j = 0; j < EXPENSIVE_COUNT; j++)
                if (j != SHAVING && bw_uses(c, bits[j]) && (round + 1) % ROUNDS_TO_WAKE == 0)
                    due[j] |= gains;
        }
        active = gained;
    }
    for (int k = 0; k < EXPENSIVE_COUNT; k++)
        BW_EACH_LANE (lane, tried[k] & alive)
            boxes[lane]->state.backoff[k] =
                paid[k] >> lane & 1
                    ? 0
                    : bw_longer_backoff(boxes[lane]->state.backoff[k], longest_backoffs[k]);
    return alive;
}

static bw_lanes apply_mean_values(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    bw_propagator *p = &c->propagator;
    const bw_problem *problem = p->problem;
    bw_find_binding(p, boxes, lanes);
    for (size_t i = 0; i < p->listed.count; i++) {
        const size_t k = p->listed.at[i];
        const bw_condition *condition = &problem->conditions[k];
        if (condition->mean_value && condition->tape.repeats >= MANY_REPEATS)
            lanes &= ~problem->kernel->mean_value(&p->scratch, condition->mean_value,
                                                  &condition->target.possible, boxes,
                                                  lanes & p->live[k]);
    }
    return lanes;
}

bw_lanes bw_may_be_expensive(const bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    if (!bw_uses(c, BW_EXPENSIVE_CONTRACTORS))
        return 0;
    BW_EACH_LANE (lane, c->recipe.is_expensive_only_when_young ? lanes : 0)
        lanes ^= (bw_lanes)(boxes[lane]->state.generation >= BW_YOUNG_GENERATIONS) << lane;
    return lanes;
}

static bw_lanes worth_expensive_contractors(bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    lanes = bw_may_be_expensive(c, boxes, lanes);
    BW_EACH_LANE (lane, c->recipe.is_expensive_only_when_young ? lanes : 0)
        boxes[lane]->state.generation++;
    return c->recipe.waits_for_choices
               ? lanes & ~bw_lanes_with_open_choice(&c->propagator, boxes, lanes)
               : lanes;
}

bw_lanes bw_contract(bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes, bw_lanes lanes)
{
    lanes = propagate(c, boxes, lanes);
    if (c->recipe.uses_mean_value && !c->propagator.problem->has_only_equations)
        lanes = apply_mean_values(c, boxes, lanes);
    if (c->recipe.centres_equations) {
        const bw_problem *problem = c->propagator.problem;
        const bw_jacobian *equations = &problem->derivatives.equations;
        lanes &= ~problem->kernel->mean_value(&c->propagator.scratch, equations, equations->bounds,
                                              boxes, lanes);
    }
    const bw_lanes expensive_lanes = worth_expensive_contractors(c, boxes, lanes);
    if (expensive_lanes)
        lanes =
            (lanes & ~expensive_lanes) | contract_expensively(c, chooser, boxes, expensive_lanes);
    return c->propagator.problem->discretes.count ? bw_snap_all(&c->propagator, boxes, lanes)
                                                  : lanes;
}
