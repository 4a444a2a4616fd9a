#include "strategies/pilot.h"

#include "core/base/random.h"
#include "core/base/rounding.h"
#include "core/explain/reason_store.h"
#include "strategies/examine.h"

enum {
    FEWEST_EQUATIONS = 3,
    MOST_VARIABLES = 64,
    MOST_LEVELS = 160,
    /* Boxes that are followed. Under propagation most lines die out, so it takes more. */
    PLAIN_POPULATION = BW_BATCH / BW_MAX_PLAIN_CHILDREN,
    RELAXED_POPULATION = 6
};

/* In nodes: a tree that is done before the pilot would be, and one that is deep enough to judge. */
#define SMALL_TREE 5e4
#define HUGE_TREE 1e12

/* A random sample of one level of a tree. */
typedef struct {
    bw_strategy strategy;
    bw_task task;
    bw_budget budget;
    bw_store store;
    bw_examiner examiner;
    bw_box *boxes[BW_BATCH];
    int count;
    double weight; /* the boxes of the level that each one stands for */
    double nodes;  /* of the levels so far, estimated */
    uint64_t random;
} descent;

/* On failure the descent must still be ended. */
static bool begin(descent *d, const bw_problem *problem, const bw_strategy *strategy, bool relaxes)
{
    *d = (descent){*strategy, .budget.limit = SIZE_MAX, .weight = 1};
    d->strategy.keeps_relaxing = relaxes;
    d->task = (bw_task){problem, .strategy = &d->strategy};
    bw_store_init(&d->store, problem->shape.bytes, &d->budget);
    if (!bw_examiner_init(&d->examiner, &d->task, &d->store) ||
        !bw_store_reserve(&d->store, BW_BATCH))
        return false;
    bw_initial_box(problem, d->boxes[d->count++] = bw_store_take(&d->store));
    d->boxes[0]->state.generation = BW_YOUNG_GENERATIONS;
    return true;
}

static void end(descent *d)
{
    bw_examiner_free(&d->examiner);
    bw_store_free(&d->store);
}

static void go_down(descent *d, int population)
{
    bw_box *open[BW_BATCH];
    int count = 0;
    d->nodes += d->weight * d->count;
    const bw_rounding callers = bw_round_upward();
    bw_examine(&d->examiner, d->boxes, bw_first_lanes(d->count), NULL);
    for (int i = 0; i < d->count; i++)
        if (d->boxes[i]->stage == BW_STAGE_OPEN)
            open[count++] = d->boxes[i];
        else
            bw_store_release(&d->store, d->boxes[i]);
    d->weight *= count > population ? (double)count / population : 1;
    for (d->count = 0; count > 0; count--) {
        bw_box **drawn = &open[bw_random_bits(&d->random) % (uint64_t)count];
        if (population-- > 0)
            d->count += bw_branch_out(&d->examiner, *drawn, d->boxes + d->count);
        else
            bw_store_release(&d->store, *drawn);
        *drawn = open[count - 1];
    }
    bw_round_restore(callers);
}

static bool is_in_doubt(const bw_problem *problem, const bw_strategy *strategy)
{
    const bw_recipe recipe = bw_recipe_for(problem, strategy);
    return recipe.is_expensive_only_when_young && recipe.contractors & BW_CONTRACT_LINEAR &&
           recipe.is_predictable && strategy->explain <= BW_EXPLAIN_NONE && !problem->is_mixed &&
           problem->reals <= MOST_VARIABLES &&
           problem->equations + problem->bands >= FEWEST_EQUATIONS;
}

bool bw_run_pilot(const bw_problem *problem, bw_strategy *strategy, bw_interrupt interrupt)
{
    if (!is_in_doubt(problem, strategy))
        return true;
    /* A relaxed node costs 6 to 10 plain ones with 5 variables, and about 80 with 20. This is more,
     * because the estimate from the smaller sample tends to be lower. */
    const double cost = 6 * (double)problem->reals;
    double plain[MOST_LEVELS] = {0}, total = 0; /* nodes down to each level, and to the last */
    int levels = 0;
    descent d;
    bool ok = begin(&d, problem, strategy, false);
    while (ok && d.count && levels < MOST_LEVELS && total < HUGE_TREE && !bw_is_due(&interrupt)) {
        go_down(&d, PLAIN_POPULATION);
        total = plain[levels++] = d.nodes;
    }
    end(&d);
    if (!ok || total < SMALL_TREE)
        return ok;
    ok = begin(&d, problem, strategy, true);
    /* It goes on until one tree is clearly the cheaper. */
    for (int level = 0;
         ok && d.count && level < levels && cost * d.nodes < total && !bw_is_due(&interrupt);
         level++) {
        go_down(&d, RELAXED_POPULATION);
        if (4 * cost * d.nodes < plain[level])
            break;
    }
    strategy->keeps_relaxing = ok && cost * d.nodes < total && !bw_is_due(&interrupt);
    end(&d);
    return ok;
}

static double widest_side(const descent *d)
{
    const bw_problem *problem = d->examiner.problem;
    double widest = 0;
    for (size_t v = 0; v < problem->stated; v++)
        widest =
            bw_max(problem->discrete_of[v] ? 0 : bw_width_in_units(&d->strategy, d->boxes[0]->x, v),
                   widest);
    return widest;
}

/* The next of 1, 2 and 5 times a power of ten. */
static double round_up(double x)
{
    const double exponent = floor(log10(x)), unit = pow(10, fabs(exponent)),
                 leading = exponent < 0 ? x * unit : x / unit,
                 digit = leading <= 1   ? 1
                         : leading <= 2 ? 2
                         : leading <= 5 ? 5
                                        : 10;
    return exponent < 0 ? digit / unit : digit * unit;
}

bool bw_forecast_paving(const bw_problem *problem, const bw_strategy *strategy,
                        bw_interrupt interrupt, bw_forecast *forecast)
{
    const double easy = 1e7, beyond_doubt = 1e30;
    if (!bw_recipe_for(problem, strategy).is_predictable ||
        (problem->choice_depth && strategy->split >= BW_SPLIT_MULTI))
        return false;
    bw_strategy plain = *strategy;
    plain.split = problem->choice_depth ? BW_SPLIT_LARGEST : plain.split;
    descent d;
    const bool ok = begin(&d, problem, &plain, strategy->keeps_relaxing);
    d.examiner.contractor.propagator.interrupt = interrupt;
    double width = 0;
    while (ok && d.count && d.nodes < beyond_doubt && !bw_is_due(&interrupt)) {
        width = d.nodes < easy ? widest_side(&d) : width;
        go_down(&d, PLAIN_POPULATION);
    }
    *forecast = (bw_forecast){d.nodes, round_up(bw_max(width, 2 * strategy->eps)),
                              d.count && d.nodes < beyond_doubt};
    end(&d);
    return ok && width < INFINITY;
}

/* One descent can be far off, so this takes the mean of several. */
static bool is_affordable(const bw_problem *problem, const bw_strategy *strategy, double nodes,
                          bw_interrupt interrupt)
{
    enum { DESCENTS = 8 };
    double left = DESCENTS * nodes;
    bool is_sampled = true;
    for (uint64_t seed = 0; seed < DESCENTS && left > 0 && is_sampled; seed++) {
        descent d;
        const bool ok = begin(&d, problem, strategy, strategy->keeps_relaxing);
        d.random = seed;
        d.examiner.contractor.propagator.interrupt = interrupt;
        while (ok && d.count && d.nodes < left && !bw_is_due(&interrupt))
            go_down(&d, PLAIN_POPULATION);
        left -= d.nodes;
        is_sampled = d.weight > 1;
        end(&d);
    }
    return left > 0;
}

double bw_affordable_eps(const bw_problem *problem, const bw_strategy *strategy, double nodes,
                         bw_interrupt interrupt)
{
    const double coarsest = 1e9;
    if (!bw_recipe_for(problem, strategy).is_predictable)
        return strategy->eps;
    bw_strategy plain = *strategy;
    plain.split = problem->choice_depth ? BW_SPLIT_LARGEST : plain.split;
    while (plain.eps <= coarsest && !is_affordable(problem, &plain, nodes, interrupt))
        plain.eps = round_up(1.5 * plain.eps);
    return plain.eps <= coarsest ? plain.eps : strategy->eps;
}
