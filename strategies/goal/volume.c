#include "strategies/goal/volume.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/measure/mass.h"
#include "core/measure/shares.h"
#include "strategies/flood/guard.h"

typedef struct {
    const bw_round *round;
    bw_round_sums sums;
    bw_measure measure;
    bw_share_finder finder;
    bw_box **points;
} measurer;

/* What is known of one box of a batch. */
typedef struct {
    bw_interval whole, solved; /* masses */
    uint64_t random;
    double chance; /* that it was picked for sampling; 0 if it was not */
    int hits;
} weighing;

void bw_set_round(bw_examiner *e, const bw_round *round)
{
    ((measurer *)e->goal_state)->round = round;
}
bw_round_sums *bw_sums_of(bw_examiner *e) { return &((measurer *)e->goal_state)->sums; }

static bool suits(const bw_model *model, const bw_strategy *strategy)
{
    (void)model;
    return strategy->wants_volume;
}

/* The planes do what the mean-value form and the relaxation would. */
static void adapt_recipe(bw_recipe *recipe, const bw_strategy *strategy)
{
    if (bw_contracts_by_auto(strategy))
        recipe->contractors = BW_CONTRACT_HC4;
    recipe->uses_mean_value = recipe->uses_mean_value_on_equations = recipe->proves = false;
    recipe->is_predictable = recipe->is_expensive_only_when_young = false;
    recipe->needs_slopes = recipe->needs_hessians = true;
}

/* The gap says when to stop, whatever the scale of the variables. */
static double default_eps(const bw_problem *problem)
{
    (void)problem;
    return 1e-300;
}

static bool init(bw_examiner *e)
{
    measurer *m = e->goal_state;
    return bw_measure_init(&m->measure, e->problem) &&
           bw_share_finder_init(&m->finder, &e->contractor.propagator) &&
           (m->points = bw_batch_create(&e->problem->shape));
}

static void free_state(bw_examiner *e)
{
    measurer *m = e->goal_state;
    bw_measure_free(&m->measure);
    bw_share_finder_free(&m->finder);
    free(m->points);
}

static bw_lanes prune(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    measurer *m = e->goal_state;
    BW_EACH_LANE (lane, m->measure.has_laws ? lanes : 0) {
        const double lost = bw_clip_tails(&m->measure, boxes[lane]);
        if (lost == 0)
            continue;
        bw_sum_add(&m->sums.upper, lost);
        m->sums.closed++;
        if (!bw_box_meet(&e->problem->shape, boxes[lane], boxes[lane]->x)) {
            boxes[lane]->stage = BW_STAGE_EMPTY;
            lanes &= ~bw_lane((int)lane);
        }
    }
    return lanes;
}

/* Returns false if no variable that matters can be split. */
static bool choose_split(const bw_examiner *e, bw_box *box, const double *scores)
{
    double best = 0;
    for (uint32_t v = 0; v < e->problem->stated; v++) {
        const bw_discrete *d = e->problem->discrete_of[v];
        if (scores[v] > best && (d ? bw_values_left(&e->problem->shape, d, box) > 1
                                   : bw_can_split(box->x[v], e->strategy->eps))) {
            best = scores[v];
            box->split = v;
        }
    }
    box->state.choice = 0;
    return best > 0;
}

static bool is_beyond_horizon(const bw_problem *problem, const bw_box *box)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (-bw_min(box->x[v].neg_lo, box->x[v].hi) >= 1024 * bw_horizon_of(problem))
            return true;
    return false;
}

/* From the box alone, so that the estimate is the same at any thread count. */
static uint64_t seed_of(const bw_examiner *e, const bw_box *box)
{
    uint64_t seed = e->strategy->seed;
    for (size_t v = 0; v < e->problem->stated; v++)
        seed = bw_mix(seed + ((const bw_bits *)&box->x[v])[0]) + ((const bw_bits *)&box->x[v])[1];
    return seed;
}

/* A box whose bounds are close adds little to the error, so only some of those are sampled. With
 * interval constants a point is neither in nor out, so none is. */
static bw_lanes pick_for_sampling(const bw_examiner *e, bw_box *const *boxes, bw_lanes lanes,
                                  weighing *w)
{
    const measurer *m = e->goal_state;
    BW_EACH_LANE (lane, lanes) {
        weighing *own = &w[lane];
        const double gap = bw_width(own->solved),
                     chance = m->round->draws > 2 || 2 * gap > own->whole.hi ? 1 : 0.125;
        own->random = seed_of(e, boxes[lane]);
        if (!e->problem->has_interval_constants && gap > 1e-9 * own->whole.hi &&
            own->whole.hi < INFINITY && bw_random_share(&own->random) < chance)
            own->chance = chance;
        else
            lanes &= ~bw_lane((int)lane);
    }
    return lanes;
}

/* A point that cannot be refuted counts as a solution. */
static void sample(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, weighing *w)
{
    measurer *m = e->goal_state;
    int owners[BW_BATCH], count = 0;
    BW_EACH_LANE (lane, lanes)
        for (int left = (int)m->round->draws; left--;) {
            bw_box_copy(&e->problem->shape, m->points[count], boxes[lane]);
            bw_draw_point(&m->measure, m->points[count], &w[lane].random);
            owners[count++] = (int)lane;
            if (count < BW_BATCH && (left || lanes >> lane > 1))
                continue;
            BW_EACH_LANE (
                i, bw_guess_solutions(&e->contractor.propagator, m->points, bw_first_lanes(count)))
                w[owners[i]].hits++;
            count = 0;
        }
}

/* The estimate is the middle of the bounds, corrected by the samples. Dividing a correction by its
 * chance keeps the sum unbiased (Horvitz and Thompson, 1952). With many draws, one hit and one miss
 * more keep a lucky run from claiming no error at all. */
static void add_up(measurer *m, const weighing *w)
{
    bw_round_sums *sums = &m->sums;
    double estimate = 0.5 * (w->solved.hi - w->solved.neg_lo);
    bw_sum_add(&sums->lower, bw_lo(w->solved));
    bw_sum_add(&sums->upper, w->solved.hi);
    sums->closed++;
    if (w->chance > 0) {
        const double n = m->round->draws, extra = n > 8, mean = w->hits / n,
                     spread = (w->hits + extra) / (n + 2 * extra),
                     size = w->whole.hi / m->round->unit,
                     correction = (mean * w->whole.hi - estimate) / w->chance,
                     relative = correction / m->round->unit;
        bw_sum_add(&sums->variance, (1 - w->chance) * relative * relative +
                                        size * size * spread * (1 - spread) / (n - 1) / w->chance);
        estimate += correction;
    }
    bw_sum_add(&sums->estimate, estimate);
}

static int decide(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    (void)pieces;
    measurer *m = e->goal_state;
    const bw_problem *problem = e->problem;
    bw_interval shares[BW_BATCH];
    weighing w[BW_BATCH];
    bw_lanes closed = 0;
    uint64_t refinable = 0;
    bw_find_shares(&m->finder, &e->contractor.propagator, boxes, lanes, 0, shares);
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        double *scores = m->finder.scores + lane * problem->shape.variables;
        const bw_interval whole = bw_mass_of(&m->measure, box),
                          share = bw_share_of_mass(&m->measure, box, shares[lane], scores);
        w[lane] = (weighing){whole, .solved = {bw_times_ends(whole.neg_lo, -share.neg_lo),
                                               bw_times_ends(whole.hi, share.hi)}};
        const double gap = bw_width(w[lane].solved);
        const bool can_split = bw_width(share) > 1e-13 && gap > 0 && choose_split(e, box, scores) &&
                               !(gap == INFINITY && is_beyond_horizon(problem, box)),
                   is_open =
                       can_split && (gap > m->round->threshold * (1 << m->finder.futility[lane]) ||
                                     gap == INFINITY);
        box->stage = is_open ? BW_STAGE_OPEN : BW_STAGE_EMPTY;
        closed |= (bw_lanes)!is_open << lane;
        refinable += can_split && !is_open;
    }
    sample(e, boxes, pick_for_sampling(e, boxes, closed, w), w);
    if (e->contractor.propagator.was_interrupted) /* the boxes will come again */
        return 0;
    BW_EACH_LANE (lane, closed)
        add_up(m, &w[lane]);
    m->sums.refinable += refinable;
    return 0;
}

static bool must_reopen(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    (void)problem, (void)strategy, (void)box;
    return false;
}

const bw_goal bw_volume_goal = {
    .suits = suits,
    .adapt_recipe = adapt_recipe,
    .default_eps = default_eps,
    .state_bytes = sizeof(measurer),
    .init = init,
    .free = free_state,
    .prune = prune,
    .decide = decide,
    .must_reopen = must_reopen,
    .needs_whole_frontier = true,
};
