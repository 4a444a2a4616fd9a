#include "strategies/contract/contract.h"

#include <stdlib.h>

#include "strategies/contract/backoff.h"
#include "strategies/contract/method.h"

/* In halvings of the box: enough to propagate, and to run an expensive method again. */
#define WORTH_PROPAGATING 0.1
#define WORTH_REPEATING 0.7

enum { MAX_ROUNDS = 40, ROUNDS_TO_WAKE = 8 };

/* In strategies/contract/methods. */
extern const bw_contractor_method bw_hc4_method, bw_box_method, bw_evaluation_method, bw_far_method,
    bw_mean_value_of_inequalities, bw_mean_value_of_equations, bw_newton_method,
    bw_early_linear_method, bw_acid_method, bw_last_linear_method;

/* Within a phase, the methods run in this order. */
static const bw_contractor_method *const methods[] = {
    &bw_hc4_method,
    &bw_box_method,
    &bw_evaluation_method,
    &bw_far_method,
    &bw_mean_value_of_inequalities,
    &bw_mean_value_of_equations,
    &bw_newton_method,
    &bw_early_linear_method,
    &bw_acid_method,
    &bw_last_linear_method,
};

static bool schedule(bw_contractor *c, const bw_contractor_method *method)
{
    if (!method->is_used(c))
        return true;
    if (!BW_RESERVE(c->phases[method->phase], 1))
        return false;
    bw_scheduled *s = &c->phases[method->phase].at[c->phases[method->phase].count++];
    *s = (bw_scheduled){.method = method};
    return !method->state_bytes ||
           (s->state = bw_allocate(method->state_bytes(c->propagator.problem), 1));
}

bool bw_contractor_init(bw_contractor *c, const bw_problem *problem, const bw_strategy *strategy)
{
    *c = (bw_contractor){.recipe = bw_recipe_for(problem, strategy)};
    bool ok = bw_propagator_init(&c->propagator, problem);
    for (size_t i = 0; ok && i < BW_COUNT(methods); i++)
        ok = schedule(c, methods[i]);
    return ok &&
           (!c->phases[BW_PHASE_EXPENSIVE].count ||
            (c->before = bw_batch_create(&problem->shape))) &&
           (!c->recipe.proves || bw_newton_init(&c->newton, &c->propagator)) &&
           (!bw_uses(c, BW_CONTRACT_LINEAR) || bw_relaxation_init(&c->relaxation, problem));
}

void bw_contractor_free(bw_contractor *c)
{
    for (int phase = 0; phase < BW_PHASES; phase++) {
        for (size_t i = 0; i < c->phases[phase].count; i++) {
            const bw_scheduled *s = &c->phases[phase].at[i];
            if (s->state && s->method->free_state)
                s->method->free_state(s->state);
            free(s->state);
        }
        free(c->phases[phase].at);
    }
    bw_propagator_free(&c->propagator);
    bw_newton_free(&c->newton);
    bw_relaxation_free(&c->relaxation);
    bw_second_look_free(&c->second_look);
    free(c->before);
}

static inline bw_lanes run(bw_contractor *c, bw_chooser *chooser, const bw_scheduled *s,
                           bw_box *const *boxes, bw_lanes lanes)
{
    return s->method->contract(&(bw_method_call){c, chooser, s->state}, boxes, lanes);
}

static inline bw_lanes run_phase(bw_contractor *c, bw_chooser *chooser, bw_phase phase,
                                 bw_box *const *boxes, bw_lanes lanes)
{
    for (size_t i = 0; lanes && i < c->phases[phase].count; i++)
        lanes = run(c, chooser, &c->phases[phase].at[i], boxes, lanes);
    return lanes;
}

static bool has_paid(const bw_expense *expense, const bw_shape *shape, const bw_box *before,
                     const bw_box *box, double eps)
{
    double wanted = 0;
    for (size_t v = 0; expense->least_gain_per_variable > 0 && v < shape->variables; v++)
        wanted += bw_width(before->x[v]) > eps ? expense->least_gain_per_variable : 0;
    return bw_halvings(shape, before, box, eps) > bw_max(wanted, WORTH_REPEATING);
}

/* Runs one expensive method, drops what it refutes from `alive`, and returns where it paid. */
static bw_lanes try_expensive(bw_contractor *c, bw_chooser *chooser, const bw_scheduled *s,
                              bw_box *const *boxes, bw_lanes lanes, bw_lanes *alive)
{
    const bw_shape *shape = &c->propagator.problem->shape;
    const double eps = chooser->strategy->eps;
    BW_EACH_LANE (lane, lanes)
        bw_box_copy(shape, c->before[lane], boxes[lane]);
    bw_lanes left = lanes ? run(c, chooser, s, boxes, lanes) : 0, moved = 0, paid = 0;
    BW_EACH_LANE (lane, left)
        moved |=
            (bw_lanes)(bw_halvings(shape, c->before[lane], boxes[lane], eps) > WORTH_PROPAGATING)
            << lane;
    left &= ~moved | run_phase(c, chooser, BW_PHASE_PROPAGATE, boxes, moved);
    BW_EACH_LANE (lane, left & moved)
        paid |= (bw_lanes)has_paid(&s->method->expense, shape, c->before[lane], boxes[lane], eps)
                << lane;
    *alive &= ~lanes | left;
    return paid;
}

/* Of one expensive method: the lanes in which it is to run, has run, and has paid. */
typedef struct {
    const bw_expense *expense;
    bw_lanes due, tried, paid;
} record;

static void update_backoff(const record *r, bw_box *const *boxes, bw_lanes alive)
{
    BW_EACH_LANE (lane, r->tried & alive) {
        uint8_t *backoff = &boxes[lane]->state.backoff[r->expense->backoff];
        *backoff =
            r->paid >> lane & 1 ? 0 : bw_longer_backoff(*backoff, r->expense->longest_backoff);
    }
}

/* In each round a box gets the methods in order, up to the first that pays. */
static bw_lanes contract_expensively(bw_contractor *c, bw_chooser *chooser, bw_box *const *boxes,
                                     bw_lanes alive)
{
    const bw_scheduled *expensive = c->phases[BW_PHASE_EXPENSIVE].at;
    const size_t count = c->phases[BW_PHASE_EXPENSIVE].count,
                 work = BW_BATCH * c->propagator.problem->shape.variables;
    record records[BW_BACKOFF_COUNT]; /* each has a back-off of its own */
    for (size_t i = 0; i < count; i++) {
        records[i] = (record){.expense = &expensive[i].method->expense};
        BW_EACH_LANE (lane, alive)
            records[i].due |=
                (bw_lanes)bw_ends_backoff(&boxes[lane]->state.backoff[records[i].expense->backoff])
                << lane;
    }
    bw_lanes active = alive;
    for (int round = 1; active && round <= MAX_ROUNDS && !bw_is_interrupted(&c->propagator, work);
         round++) {
        bw_lanes gained = 0;
        for (size_t i = 0; i < count; i++) {
            record *r = &records[i];
            const bw_lanes lanes = r->due & active & alive & ~gained;
            const bw_lanes paid = try_expensive(c, chooser, &expensive[i], boxes, lanes, &alive);
            r->tried |= lanes;
            r->paid |= paid;
            r->due &= r->expense->persists ? r->due : ~lanes | paid;
            gained |= paid;
        }
        /* A box that shrinks fast may have come within reach of a method that is backing off. */
        for (size_t i = 0; round % ROUNDS_TO_WAKE == 0 && i < count; i++)
            records[i].due |= records[i].expense->can_wake ? gained : 0;
        active = gained;
    }
    for (size_t i = 0; i < count; i++)
        update_backoff(&records[i], boxes, alive);
    return alive;
}

bw_lanes bw_may_be_expensive(const bw_contractor *c, bw_box *const *boxes, bw_lanes lanes)
{
    if (!c->phases[BW_PHASE_EXPENSIVE].count)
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
    lanes = run_phase(c, chooser, BW_PHASE_PROPAGATE, boxes, lanes);
    lanes = run_phase(c, chooser, BW_PHASE_ONCE, boxes, lanes);
    const bw_lanes expensive = worth_expensive_contractors(c, boxes, lanes);
    if (expensive)
        lanes = (lanes & ~expensive) | contract_expensively(c, chooser, boxes, expensive);
    return c->propagator.problem->discretes.count ? bw_snap_all(&c->propagator, boxes, lanes)
                                                  : lanes;
}
