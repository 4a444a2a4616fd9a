#include "strategies/goal/classify.h"

#include "core/newton/exact_root.h"
#include "core/newton/manifold.h"
#include "core/newton/prove.h"

enum { FEW_EXTRA_SPLITS = 8, MOST_EXTRA_SPLITS = 40 };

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

bool bw_is_wider_than(const bw_shape *shape, const bw_box *box, double eps)
{
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_can_split(box->x[v], eps))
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

static bool is_narrower_than(const bw_shape *shape, const bw_box *box, double width,
                             double share_of_size)
{
    for (size_t v = 0; v < shape->variables; v++)
        if (!(bw_width(box->x[v]) <=
              width + share_of_size * bw_min(bw_magnitude(box->x[v]), DBL_MAX)))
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
            is_narrower_than(&e->problem->shape, box, bw_max(e->strategy->eps, 1e-7), 1e-7))
            box->stage = bw_prove_root(&e->contractor.newton, &e->contractor.propagator, box);
        if (box->stage == BW_STAGE_FRESH)
            lanes &= ~bw_lane((int)lane);
    }
    return lanes;
}

/* Not one digit of the variable is known; or it is far below eps, and few are. */
static bool is_blurred(const bw_examiner *e, const bw_box *box, size_t v)
{
    const double size = bw_magnitude(box->x[v]);
    return !e->problem->discrete_of[v] &&
           bw_width(box->x[v]) > (size < 1e-4 * e->strategy->eps ? 1e-3 : 0.25) * size;
}

/* Whether the box is refuted, or has a simple root, where its blurred variables are set to 0. If
 * not, a closer look would only close in on that point. */
static bool is_plain_at_zero(bw_examiner *e, const bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    bw_newton *newton = &e->contractor.newton;
    bw_box *point = newton->work[3];
    bw_box_copy(&e->problem->shape, point, box);
    for (size_t v = 0; v < e->problem->shape.variables; v++)
        if (is_blurred(e, box, v))
            point->x[v] = bw_point(0);
    bool is_defined = true;
    for (size_t c = 0; c < e->problem->shape.comparisons; c++)
        is_defined &= !bw_box_is_live(&e->problem->shape, box, c) ||
                      !bw_test_condition(p, &e->problem->conditions[c], &point, 1).doubtful;
    return is_defined &&
           (!bw_evaluate_only(p, &point, 1) ||
            ((!bw_newton_picks(newton) ||
              (bw_newton_pick(newton, p, point) && newton->picked.rows == e->problem->reals)) &&
             bw_isolate_root(newton, p, point, newton->work[2])));
}

/* Roots near 0 can lie closer than eps and yet differ in every digit. So where a variable is
 * blurred, an unproved box gets more splits: a few, or many if 0 is not the cause. */
static void look_closer(bw_examiner *e, bw_box *box)
{
    if (box->state.extra_splits >= MOST_EXTRA_SPLITS || box->state.far.strikes)
        return;
    double widest = 1e-180;
    for (uint32_t v = 0; v < e->problem->shape.variables; v++)
        if (is_blurred(e, box, v) && bw_can_split(box->x[v], widest)) {
            widest = bw_width(box->x[v]);
            box->split = v;
            box->stage = BW_STAGE_OPEN;
        }
    const bool is_one_of_few =
        box->state.extra_splits++ < FEW_EXTRA_SPLITS && widest > 1e-4 * e->strategy->eps;
    if (box->stage == BW_STAGE_OPEN && !is_one_of_few && !is_plain_at_zero(e, box))
        box->stage = BW_STAGE_UNDECIDED;
}

/* A simple root that the kernel's rounding errors keep from being placed inside its domain. */
static bool certify_precisely(bw_examiner *e, bw_box *box)
{
    bw_contractor *c = &e->contractor;
    const bw_problem *problem = e->problem;
    bw_box *root = c->newton.is_available && !problem->is_mixed ? c->newton.work[2] : NULL;
    if (!root || !bw_isolate_root(&c->newton, &c->propagator, box, root))
        return false;
    for (size_t v = 0; v < problem->shape.variables; v++)
        root->x[v] =
            bw_meet(bw_hull(root->x[v], box->x[v]), problem->model->variables.at[v].domain);
    if (!bw_certify_precisely(&c->second_look, &c->propagator, root))
        return false;
    bw_box_copy(&problem->shape, box, root);
    box->state.role = BW_ROLE_ROOT;
    return true;
}

static bw_stage decide_precisely(bw_examiner *e, bw_box *box)
{
    bw_propagator *p = &e->contractor.propagator;
    bw_newton *picking = &classifier_of(e)->picking;
    if (!picking->problem && !bw_newton_init_picking(picking, p))
        picking->is_available = false;
    const bw_stage stage = bw_prove_exact_root(picking, p, box);
    return stage != BW_STAGE_FRESH                                 ? stage
           : !bw_look_again(&e->contractor.second_look, p, box, 2) ? BW_STAGE_EMPTY
           : certify_precisely(e, box)                             ? BW_STAGE_CERTIFIED
                                                                   : BW_STAGE_UNDECIDED;
}

/* For the boxes of a square system that are about to be reported as undecided. */
static void try_harder(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (box->stage == BW_STAGE_UNDECIDED && e->contractor.recipe.handles_extremes &&
            is_narrower_than(&e->problem->shape, box, 1e-6, 1e-7))
            box->stage = decide_precisely(e, box);
        if (box->stage == BW_STAGE_UNDECIDED && e->contractor.newton.is_available)
            look_closer(e, box);
    }
}

static void prove_manifold(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    const double eps_max = classifier_of(e)->eps_max;
    bw_lanes narrow = 0, wide = 0;
    BW_EACH_LANE (lane, lanes)
        narrow |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_UNDECIDED) << lane;
    BW_EACH_LANE (lane, eps_max > 0 ? lanes & ~narrow : 0)
        wide |= (bw_lanes)is_narrower_than(&e->problem->shape, boxes[lane], eps_max, 0) << lane;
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
 * nothing has yet looked at. Returns the lanes that it decided. */
static bw_lanes judge_last_values(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)(boxes[lane]->stage != BW_STAGE_UNDECIDED) << lane;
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
    if (problem->discretes.count)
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
