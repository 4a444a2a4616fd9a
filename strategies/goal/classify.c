#include "strategies/goal/classify.h"

#include "core/newton/manifold.h"
#include "core/newton/prove.h"
#include "strategies/goal/tiny_boxes.h"

static bw_classifier *classifier_of(const bw_examiner *e) { return e->goal_state; }

bool bw_classifier_init(bw_examiner *e)
{
    bw_classifier *c = classifier_of(e);
    const bw_recipe *recipe = &e->contractor.recipe;
    c->proves_bands = e->problem->model->has_bands && recipe->proves;
    return (!c->proves_bands || bw_band_prover_init(&c->bands, e->problem)) &&
           (!c->may_give_up || bw_flood_guard_init(&c->guard, e)) &&
           (!c->eliminates || e->problem->has_only_equations ||
            bw_eliminator_init(&c->eliminator, &e->problem->shape, recipe->uses_mean_value));
}

void bw_classifier_free(bw_examiner *e)
{
    bw_eliminator_free(&classifier_of(e)->eliminator);
    bw_band_prover_free(&classifier_of(e)->bands);
    bw_flood_guard_free(&classifier_of(e)->guard);
    bw_newton_free(&classifier_of(e)->picking);
}

bool bw_is_wider_than(const bw_shape *shape, const bw_strategy *strategy, const bw_box *box,
                      double eps)
{
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_can_split(box->x[v], eps * bw_width_unit(strategy, v)))
            return true;
    return false;
}

static bw_lanes inner_lanes(const bw_problem *problem, bw_box *const *boxes, bw_lanes lanes)
{
    bw_lanes inner = 0;
    BW_EACH_LANE (lane, lanes)
        inner |= (bw_lanes)bw_box_is_settled(&problem->shape, boxes[lane]) << lane;
    BW_EACH_LANE (lane, problem->discretes.count ? inner : 0)
        inner ^= (bw_lanes)!bw_may_be_inner(problem, boxes[lane]) << lane;
    return inner;
}

static bool is_narrower_than(const bw_examiner *e, const bw_box *box, double width,
                             double share_of_size)
{
    for (size_t v = 0; v < e->problem->shape.variables; v++)
        if (!(bw_width(box->x[v]) <= width * bw_width_unit(e->strategy, v) +
                                         share_of_size * bw_min(bw_magnitude(box->x[v]), DBL_MAX)))
            return false;
    return true;
}

/* Contraction closes in on a regular root by itself, so only a tiny box is worth a proof. It may
 * be wider than eps, where rounding errors keep it so. Interval constants make each root a family
 * of any width. Returns the lanes that it decided. */
static bw_lanes prove_roots(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (e->problem->has_interval_constants ||
            is_narrower_than(e, box, bw_max(e->strategy->eps, 1e-7), 1e-7))
            box->stage = bw_prove_root(&e->contractor.newton, &e->contractor.propagator, box);
        if (box->stage == BW_STAGE_FRESH)
            lanes &= ~bw_lane((int)lane);
    }
    return lanes;
}

/* For the boxes of a square system that are about to be reported as undecided. */
static void try_harder(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (box->stage == BW_STAGE_UNDECIDED && e->contractor.recipe.handles_extremes &&
            is_narrower_than(e, box, 1e-6, 1e-7))
            box->stage = bw_decide_precisely(e, &classifier_of(e)->picking, box);
        if (box->stage == BW_STAGE_UNDECIDED && e->contractor.newton.is_available)
            bw_look_closer(e, box);
    }
}

static void prove_manifold(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    const double eps_max = classifier_of(e)->eps_max;
    bw_lanes narrow = 0, wide = 0;
    BW_EACH_LANE (lane, lanes)
        narrow |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_UNDECIDED) << lane;
    BW_EACH_LANE (lane, eps_max > 0 ? lanes & ~narrow : 0)
        wide |= (bw_lanes)is_narrower_than(e, boxes[lane], eps_max, 0) << lane;
    bw_label(boxes,
             bw_prove_manifold(&e->contractor.newton, &e->contractor.propagator, boxes,
                               narrow | wide, wide),
             BW_STAGE_CERTIFIED);
}

/* Returns how many inner pieces it cut off, and takes out of `open` what it refuted. */
static int find_inner_parts(bw_examiner *e, bw_box *const *boxes, bw_lanes *open, bw_box **pieces)
{
    bw_propagator *propagator = &e->contractor.propagator;
    if (e->problem->has_only_equations)
        return 0;
    if (pieces && classifier_of(e)->eliminates)
        return bw_eliminate(&classifier_of(e)->eliminator, propagator, e->store, boxes, *open,
                            pieces);
    const bw_lanes refuted = bw_test_inner(propagator, boxes, *open);
    bw_label(boxes, refuted, BW_STAGE_EMPTY);
    *open &= ~refuted;
    return 0;
}

/* Elimination or an expensive contractor may have left one value of a discrete variable, which
 * nothing has yet looked at; and a quantifier may have been saving its effort. Returns the lanes
 * that it decided. */
static bw_lanes judge_last_values(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)(boxes[lane]->stage != BW_STAGE_UNDECIDED) << lane;
    const bw_lanes renewed = bw_renew_searches(e->problem, boxes, lanes);
    lanes = e->problem->discretes.count ? lanes : renewed;
    const bw_lanes left = lanes ? bw_evaluate_only(&e->contractor.propagator, boxes, lanes) : 0,
                   inner = inner_lanes(e->problem, boxes, left);
    bw_label(boxes, lanes & ~left, BW_STAGE_EMPTY);
    bw_label(boxes, inner, BW_STAGE_INNER);
    return (lanes & ~left) | inner;
}

int bw_classify(bw_examiner *e, bw_box *const *boxes, bw_lanes open, bw_box **pieces)
{
    const bw_problem *problem = e->problem;
    bw_classifier *c = classifier_of(e);
    const bool proves = e->contractor.newton.is_available;
    if (proves && (problem->is_square || problem->is_mixed))
        open &= ~prove_roots(e, boxes, open);
    const int piece_count = find_inner_parts(e, boxes, &open, pieces);
    const bw_lanes inner = inner_lanes(problem, boxes, open);
    bw_choose_splits(&e->chooser, &e->contractor.propagator, boxes,
                     c->splits_inner ? open : open & ~inner);
    BW_EACH_LANE (lane, inner)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            boxes[lane]->stage = BW_STAGE_INNER;
    if (problem->discretes.count || problem->bodies.count)
        open &= ~judge_last_values(e, boxes, open);
    if (problem->is_square)
        try_harder(e, boxes, open);
    else if (proves)
        prove_manifold(e, boxes, open & ~inner);
    bw_guard_against_floods(&c->guard, e, boxes, open);
    BW_EACH_LANE (lane, c->proves_bands ? open : 0)
        if (boxes[lane]->stage == BW_STAGE_UNDECIDED &&
            bw_find_point_in(&c->bands, &e->contractor.propagator, boxes[lane]->x))
            boxes[lane]->stage = BW_STAGE_CERTIFIED;
    return piece_count;
}
