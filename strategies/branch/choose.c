#include "strategies/branch/choose.h"

#include <stdlib.h>

#include "strategies/branch/size.h"
#include "strategies/branch/split.h"
#include "strategies/branch/tails.h"

enum { NO_VARIABLE = -1 };

/* Slopes pay only on a box that needs more halvings than this to reach eps. Nearer to eps every
 * variable will soon be split anyway, and there lie most nodes of a paving that ends. */
enum { HALVINGS_OF_A_LARGE_BOX = 16 };

bool bw_chooser_init(bw_chooser *chooser, const bw_problem *problem, const bw_strategy *strategy)
{
    const bw_recipe recipe = bw_recipe_for(problem, strategy);
    *chooser = (bw_chooser){
        strategy, recipe.pick, .free_eps = strategy->eps * recipe.free_eps_share,
        .small_width = strategy->eps * (double)(1U << HALVINGS_OF_A_LARGE_BOX /
                                                          (problem->stated ? problem->stated : 1))};
    /* Most lanes of a huge model are never used, and calloc leaves their pages alone. */
    return (!recipe.keeps_smears ||
            (chooser->scores = calloc(BW_BATCH * problem->shape.variables + 1, sizeof(double)))) &&
           bw_multi_init(&chooser->multi, problem, strategy);
}

void bw_chooser_free(bw_chooser *chooser)
{
    free(chooser->scores);
    bw_multi_free(&chooser->multi);
}

static void mark(bw_box *box, long variable)
{
    box->stage = variable == NO_VARIABLE ? BW_STAGE_UNDECIDED : BW_STAGE_OPEN;
    box->split = variable == NO_VARIABLE ? box->split : (uint32_t)variable;
}

/* A member of a set is as wide as the gap between two doubles, or a few. */
static bool can_split_real(const bw_problem *problem, const bw_strategy *strategy,
                           const bw_box *box, size_t v, double eps)
{
    return v < problem->stated && !problem->discrete_of[v] &&
           bw_can_split(box->x[v], eps * bw_width_unit(strategy, v));
}

/* `left_out` is by variable, or NULL. */
static long widest_splittable(const bw_problem *problem, const bw_strategy *strategy,
                              const bw_box *box, double eps, const bool *left_out)
{
    long best = NO_VARIABLE;
    for (size_t v = 0; v < problem->stated; v++)
        if (!(left_out && left_out[v]) &&
            (best < 0 || bw_width_in_units(strategy, box->x, v) >
                             bw_width_in_units(strategy, box->x, (size_t)best)) &&
            can_split_real(problem, strategy, box, v, eps))
            best = (long)v;
    return best;
}

static long next_in_turn(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    const bw_shape *shape = &problem->shape;
    for (size_t step = 0, v = box->split; step < shape->variables; step++) {
        v = v + 1 < shape->variables ? v + 1 : 0;
        if (can_split_real(problem, strategy, box, v, strategy->eps))
            return (long)v;
    }
    return NO_VARIABLE;
}

/* This runs for every node, so it has no branch that depends on the box, but for the rare one
 * whose widest side is unbounded or near the spacing of doubles. */
static void choose_widest(const bw_problem *problem, const bw_strategy *strategy, bw_box *box)
{
    const double eps = strategy->eps;
    uint32_t best = 0;
    double widest = bw_width(box->x[0]);
    for (uint32_t v = 1; v < problem->stated; v++) {
        double width = bw_width(box->x[v]);
        best += (v - best) & -(uint32_t)(width > widest);
        widest = bw_max(width, widest);
    }
    box->split = best;
    box->stage = BW_STAGE_UNDECIDED + (BW_STAGE_OPEN - BW_STAGE_UNDECIDED) * (widest > eps);
    if ((!(widest > bw_max(bw_magnitude(box->x[best]) * 0x1p-50, DBL_MIN)) && widest > eps) ||
        problem->discrete_of[best])
        mark(box, widest_splittable(problem, strategy, box, eps, NULL));
}

/* Splitting an auxiliary variable makes boxes that are empty in ways no single constraint shows.
 * So that is left until the free variables are no wider than this eps. */
static void prefer_free(const bw_problem *problem, const bw_strategy *strategy, double eps,
                        bw_box *box)
{
    const bool *is_auxiliary = problem->derivatives.is_auxiliary;
    if (box->stage != BW_STAGE_OPEN || !is_auxiliary[box->split])
        return;
    long free = widest_splittable(problem, strategy, box, eps, is_auxiliary);
    if (free != NO_VARIABLE)
        mark(box, free);
}

/* A contractor that solves the linear part exactly gains only from splits that make slopes more
 * certain. For it, what counts is how much the slope bends. */
static double smear_of(const bw_derivative *entry, const bw_interval *outputs, const bw_box *box,
                       bool by_bend)
{
    const bw_interval slope = bw_slope(entry, outputs);
    const double steepness =
        by_bend ? bw_width(slope) + 0.02 * bw_magnitude(slope) : bw_magnitude(slope);
    return bw_max(steepness * bw_width(box->x[entry->variable]), 0);
}

/* Each row hands out one point, in proportion to how much each variable can move it. */
static void add_smears(const bw_jacobian *jacobian, const bw_interval *outputs, const bw_box *box,
                       bool by_bend, bool may_jump, double *scores)
{
    for (size_t row = 0; row < jacobian->rows; row++) {
        double sum = 0;
        BW_EACH_SLOPE (entry, jacobian, row)
            sum += smear_of(entry, outputs, box, by_bend);
        /* Where a slope is unbounded, or blind to a jump, no variable can be trusted to be the
         * cause. */
        const bool goes_by_width = may_jump || !(sum < INFINITY);
        if (goes_by_width) {
            sum = 0;
            BW_EACH_SLOPE (entry, jacobian, row)
                sum += bw_width(box->x[entry->variable]);
        }
        const double scale = sum > DBL_MIN ? 1 / sum : 0;
        BW_EACH_SLOPE (entry, jacobian, row)
            scores[entry->variable] +=
                bw_max(scale * (goes_by_width ? bw_width(box->x[entry->variable])
                                              : smear_of(entry, outputs, box, by_bend)),
                       0);
    }
}

static void score_by(bw_chooser *chooser, bw_propagator *p, const bw_jacobian *jacobian,
                     bw_box *const *boxes, bw_lanes waiting, bool by_bend)
{
    while (waiting && jacobian->rows) {
        bw_box *group[BW_BATCH];
        int lanes[BW_BATCH], count = bw_next_group(p, boxes, &waiting, group, lanes);
        const bw_regularity regularity = p->problem->kernel->evaluate(
            &p->scratch, &jacobian->slopes, group, bw_first_lanes(count), p->outputs);
        const bw_lanes rough = chooser->pick == BW_PICK_BY_SMEAR_IF_LARGE ? regularity.rough : 0;
        for (int i = 0; i < count; i++)
            add_smears(jacobian, p->outputs + (size_t)i * jacobian->slopes.outputs.count, group[i],
                       by_bend, rough >> i & 1,
                       chooser->scores + (size_t)lanes[i] * p->problem->shape.variables);
    }
}

void bw_score_by_smear(bw_chooser *chooser, bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                       bool by_bend)
{
    const bw_derivatives *derivatives = &p->problem->derivatives;
    const bw_shape *shape = &p->problem->shape;
    BW_EACH_LANE (lane, lanes)
        memset(chooser->scores + lane * shape->variables, 0, shape->variables * sizeof(double));
    score_by(chooser, p, &derivatives->equations, boxes, lanes, by_bend);
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    for (size_t i = 0; i < derivatives->singles.count; i++)
        score_by(chooser, p, &derivatives->singles.at[i], boxes,
                 binding->binds[derivatives->singles.at[i].comparisons[0]], by_bend);
    bw_leave_frame(p);
}

/* Each row hands out its point however little is left to decide in it. So a variable that many rows
 * read could be split for ever, while both halves keep the wide ones as they are. In a square
 * system it must wait for those, once it is narrow beside them and beside its own size. */
static double least_width_to_split(const bw_problem *problem, const bw_strategy *strategy,
                                   bw_interval x, double widest)
{
    return problem->is_square && strategy->split == BW_SPLIT_AUTO
               ? bw_max(strategy->eps, bw_min(0.05 * widest, 0.1 * bw_magnitude(x)))
               : strategy->eps;
}

/* The boxes are open at their widest variable, which stays if it is unbounded, or if a choice is
 * open: slopes say nothing of its alternatives. */
static void choose_by_smear(bw_chooser *chooser, bw_propagator *p, bw_box *const *boxes,
                            bw_lanes lanes)
{
    const bw_shape *shape = &p->problem->shape;
    lanes &= ~bw_lanes_with_open_choice(p, boxes, lanes);
    BW_EACH_LANE (lane, lanes)
        if (boxes[lane]->stage != BW_STAGE_OPEN ||
            !(bw_width(boxes[lane]->x[boxes[lane]->split]) < INFINITY))
            lanes &= ~bw_lane((int)lane);
    const bw_strategy *strategy = chooser->strategy;
    bw_score_by_smear(chooser, p, boxes, lanes, chooser->pick == BW_PICK_BY_BEND);
    BW_EACH_LANE (lane, lanes) {
        const double *scores = chooser->scores + lane * shape->variables;
        bw_box *box = boxes[lane];
        const double widest = bw_width(box->x[box->split]);
        for (uint32_t v = 0; v < shape->variables; v++)
            if (scores[v] > scores[box->split] &&
                can_split_real(p->problem, strategy, box, v,
                               least_width_to_split(p->problem, strategy, box->x[v], widest)))
                box->split = v;
    }
}

/* Opens the boxes that have a discrete variable to split, at the one with the fewest values.
 * Returns their lanes. */
static bw_lanes choose_discrete(const bw_problem *problem, bw_box *const *boxes, bw_lanes lanes)
{
    bw_lanes opened = 0;
    BW_EACH_LANE (lane, lanes) {
        int64_t fewest = INT64_MAX;
        for (size_t i = 0; i < problem->discretes.count; i++) {
            const int64_t left =
                bw_values_left(&problem->shape, &problem->discretes.at[i], boxes[lane]);
            if (left > 1 && left < fewest) {
                fewest = left;
                mark(boxes[lane], problem->discretes.at[i].variable);
            }
        }
        opened |= (bw_lanes)(fewest < INT64_MAX) << lane;
    }
    return opened;
}

/* The boxes are marked at their widest variable, which shows most of them to be small. */
static bw_lanes large_lanes(const bw_chooser *chooser, const bw_problem *problem,
                            bw_box *const *boxes, bw_lanes lanes)
{
    const bw_strategy *strategy = chooser->strategy;
    bw_lanes large = 0;
    BW_EACH_LANE (lane, lanes)
        if (bw_width_in_units(strategy, boxes[lane]->x, boxes[lane]->split) > chooser->small_width)
            large |= (bw_lanes)(bw_halvings_to_eps(problem, strategy, boxes[lane]) >
                                HALVINGS_OF_A_LARGE_BOX)
                     << lane;
    return large;
}

static void choose_real(bw_chooser *chooser, bw_propagator *propagator, bw_box *const *boxes,
                        bw_lanes lanes)
{
    const bw_problem *problem = propagator->problem;
    const bw_strategy *strategy = chooser->strategy;
    if (chooser->pick == BW_PICK_IN_TURN) {
        BW_EACH_LANE (lane, lanes)
            mark(boxes[lane], next_in_turn(problem, strategy, boxes[lane]));
        return;
    }
    BW_EACH_LANE (lane, strategy->units ? lanes : 0)
        mark(boxes[lane], widest_splittable(problem, strategy, boxes[lane], strategy->eps, NULL));
    BW_EACH_LANE (lane, strategy->units ? 0 : lanes)
        choose_widest(problem, strategy, boxes[lane]);
    if (chooser->pick == BW_PICK_BY_SMEAR_IF_LARGE)
        lanes = large_lanes(chooser, problem, boxes, lanes);
    if (chooser->pick >= BW_PICK_BY_SMEAR_IF_LARGE && lanes)
        choose_by_smear(chooser, propagator, boxes, lanes);
    else if (chooser->pick == BW_PICK_WIDEST_FREE && problem->derivatives.auxiliary_count)
        BW_EACH_LANE (lane, lanes)
            prefer_free(problem, strategy, chooser->free_eps, boxes[lane]);
}

void bw_choose_splits(bw_chooser *chooser, bw_propagator *propagator, bw_box *const *boxes,
                      bw_lanes lanes)
{
    const bw_problem *problem = propagator->problem;
    if (bw_has_tails(problem))
        lanes &= ~bw_choose_among_tails(propagator, chooser->strategy, boxes, lanes);
    else if (problem->discretes.count)
        lanes &= ~choose_discrete(problem, boxes, lanes);
    choose_real(chooser, propagator, boxes, lanes);
    if (chooser->multi.is_used)
        bw_choose_multi_splits(&chooser->multi, propagator, boxes, lanes);
}
