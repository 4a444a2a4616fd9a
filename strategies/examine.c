#include "strategies/examine.h"

#include <stdlib.h>

#include "core/newton/manifold.h"
#include "core/newton/prove.h"

enum { MOST_EXTRA_SPLITS = 8, LONG_TAPES = 2000 };

bool bw_examiner_init(bw_examiner *e, const bw_problem *problem, const bw_strategy *strategy,
                      bw_store *store)
{
    *e = (bw_examiner){problem, strategy, .store = store};
    size_t instructions = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++)
        instructions += problem->conditions[c].tape.code.count + 1;
    e->has_long_tapes = instructions >= LONG_TAPES;
    e->proves_bands = problem->model->has_bands && !problem->model->appended &&
                      bw_recipe_for(problem, strategy).proves;
    return bw_contractor_init(&e->contractor, problem, strategy) &&
           (!e->proves_bands || bw_band_prover_init(&e->bands, problem)) &&
           (!(bw_uses(&e->contractor, BW_EXPENSIVE_CONTRACTORS) || e->has_long_tapes) ||
            (e->untouched = bw_batch_create(&problem->shape))) &&
           (problem->has_only_equations ||
            bw_eliminator_init(&e->eliminator, &problem->shape,
                               e->contractor.recipe.uses_mean_value)) &&
           bw_chooser_init(&e->chooser, problem, strategy);
}

void bw_examiner_free(bw_examiner *e)
{
    bw_contractor_free(&e->contractor);
    bw_eliminator_free(&e->eliminator);
    bw_chooser_free(&e->chooser);
    bw_optimiser_free(&e->optimiser);
    bw_band_prover_free(&e->bands);
    free(e->untouched);
}

static void label(bw_box *const *boxes, bw_lanes lanes, bw_stage stage)
{
    BW_EACH_LANE (lane, lanes)
        boxes[lane]->stage = stage;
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
 * be wider than eps, where rounding errors keep it so. Returns the lanes that it decided. */
static bw_lanes prove_roots(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (is_narrower_than(&e->problem->shape, box, bw_max(e->strategy->eps, 1e-7), 1e-7))
            box->stage = bw_prove_root(&e->contractor.newton, &e->contractor.propagator, box);
        if (box->stage == BW_STAGE_FRESH)
            lanes &= ~bw_lane((int)lane);
    }
    return lanes;
}

/* Roots near 0 can lie closer than eps and yet differ in every digit. So where not one digit of
 * a variable is known, an unproved box gets a few more splits. */
static void look_closer(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes) {
        bw_box *box = boxes[lane];
        if (box->stage != BW_STAGE_UNDECIDED || box->state.extra_splits >= MOST_EXTRA_SPLITS)
            continue;
        double widest = 1e-4 * e->strategy->eps;
        for (uint32_t v = 0; v < e->problem->shape.variables; v++)
            if (!e->problem->discrete_of[v] &&
                bw_width(box->x[v]) > 0.25 * bw_magnitude(box->x[v]) &&
                bw_can_split(box->x[v], widest)) {
                widest = bw_width(box->x[v]);
                box->split = v;
                box->stage = BW_STAGE_OPEN;
            }
        box->state.extra_splits++;
    }
}

static void prove_manifold(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    const double eps_max = e->strategy->is_sampling ? 0 : e->strategy->eps_max;
    bw_lanes narrow = 0, wide = 0;
    BW_EACH_LANE (lane, lanes)
        narrow |= (bw_lanes)(boxes[lane]->stage == BW_STAGE_UNDECIDED) << lane;
    BW_EACH_LANE (lane, eps_max > 0 ? lanes & ~narrow : 0)
        wide |= (bw_lanes)is_narrower_than(&e->problem->shape, boxes[lane], eps_max, 0) << lane;
    label(boxes,
          bw_prove_manifold(&e->contractor.newton, &e->contractor.propagator, boxes, narrow | wide,
                            wide),
          BW_STAGE_CERTIFIED);
}

/* Returns how many inner pieces it cut off, and takes out of `open` what it refuted. */
static int find_inner_parts(bw_examiner *e, bw_box *const *boxes, bw_lanes *open, bw_box **pieces)
{
    bw_propagator *propagator = &e->contractor.propagator;
    if (e->problem->has_only_equations)
        return 0;
    if (pieces && !e->strategy->no_eliminate && !e->strategy->is_sampling)
        return bw_eliminate(&e->eliminator, propagator, e->store, boxes, *open, pieces);
    const bw_lanes refuted = bw_test_inner(propagator, boxes, *open);
    label(boxes, refuted, BW_STAGE_EMPTY);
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
    label(boxes, lanes & ~left, BW_STAGE_EMPTY);
    label(boxes, inner, BW_STAGE_INNER);
    return (lanes & ~left) | inner;
}

static int pave(bw_examiner *e, bw_box *const *boxes, bw_lanes open, bw_box **pieces)
{
    const bw_problem *problem = e->problem;
    const bool proves = e->contractor.newton.is_available;
    if (proves && (problem->is_square || problem->is_mixed))
        open &= ~prove_roots(e, boxes, open);
    const int piece_count = find_inner_parts(e, boxes, &open, pieces);
    const bw_lanes inner = inner_lanes(problem, boxes, open);
    bw_choose_splits(&e->chooser, &e->contractor.propagator, boxes,
                     e->strategy->is_sampling ? open : open & ~inner);
    BW_EACH_LANE (lane, inner)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            boxes[lane]->stage = BW_STAGE_INNER;
    if (problem->discretes.count)
        open &= ~judge_last_values(e, boxes, open);
    if (proves && problem->is_square)
        look_closer(e, boxes, open);
    else if (proves)
        prove_manifold(e, boxes, open & ~inner);
    BW_EACH_LANE (lane, e->proves_bands ? open : 0)
        if (boxes[lane]->stage == BW_STAGE_UNDECIDED &&
            bw_find_point_in(&e->bands, &e->contractor.propagator, boxes[lane]->x))
            boxes[lane]->stage = BW_STAGE_CERTIFIED;
    return piece_count;
}

static int contract_and_decide(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes,
                               bw_box **pieces)
{
    const bw_lanes open = bw_contract(&e->contractor, &e->chooser, boxes, lanes);
    if (e->contractor.propagator.was_interrupted)
        return 0;
    label(boxes, lanes & ~open, BW_STAGE_EMPTY);
    if (!e->optimiser.upper_bound)
        return pave(e, boxes, open, pieces);
    bw_optimise(&e->optimiser, &e->contractor, &e->chooser, boxes, open);
    return 0;
}

int bw_examine(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    const bw_shape *shape = &e->problem->shape;
    BW_EACH_LANE (lane, e->optimiser.upper_bound ? lanes : 0) {
        bw_review(&e->optimiser, boxes[lane]);
        lanes ^= (bw_lanes)(boxes[lane]->stage == BW_STAGE_EMPTY) << lane;
    }
    /* Only where a batch can take long is it worth a copy, without which it cannot be given up. */
    bw_propagator *p = &e->contractor.propagator;
    const bw_interrupt interrupt = p->interrupt;
    if (!interrupt.is_due)
        return contract_and_decide(e, boxes, lanes, pieces);
    if (p->was_interrupted)
        return -1;
    if (!e->has_long_tapes && !bw_may_be_expensive(&e->contractor, boxes, lanes))
        p->interrupt = (bw_interrupt){0};
    BW_EACH_LANE (lane, p->interrupt.is_due ? lanes : 0)
        bw_box_copy(shape, e->untouched[lane], boxes[lane]);
    const int count = contract_and_decide(e, boxes, lanes, pieces);
    p->interrupt = interrupt;
    if (!p->was_interrupted)
        return count;
    for (int i = 0; i < count; i++)
        bw_store_release(e->store, pieces[i]);
    BW_EACH_LANE (lane, lanes)
        bw_box_copy(shape, boxes[lane], e->untouched[lane]);
    return -1;
}

void bw_conclude(bw_examiner *e, bw_box *box)
{
    box->state.extra_splits = MOST_EXTRA_SPLITS; /* its children would not inherit the count */
    if (!bw_evaluate_only(&e->contractor.propagator, &box, 1))
        box->stage = BW_STAGE_EMPTY;
    else if (e->optimiser.upper_bound)
        bw_optimise(&e->optimiser, &e->contractor, &e->chooser, &box, 1);
    else
        pave(e, &box, 1, NULL);
}
