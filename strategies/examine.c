#include "strategies/examine.h"

#include "core/contract/box_consistency.h"

bool bw_examiner_init(bw_examiner *examiner, const bw_problem *problem, const bw_strategy *strategy,
                      bw_store *store)
{
    *examiner = (bw_examiner){problem, strategy, .store = store};
    for (size_t c = 0; c < problem->shape.comparisons; c++)
        examiner->has_inequality |= !problem->conditions[c].is_equation;
    return bw_propagator_init(&examiner->propagator, problem) &&
           bw_eliminator_init(&examiner->eliminator, &problem->shape) &&
           bw_chooser_init(&examiner->chooser, problem, strategy);
}

void bw_examiner_free(bw_examiner *examiner)
{
    bw_propagator_free(&examiner->propagator);
    bw_eliminator_free(&examiner->eliminator);
    bw_chooser_free(&examiner->chooser);
}

static void label(bw_box *const *boxes, bw_lanes lanes, bw_stage stage)
{
    BW_EACH_LANE (lane, lanes)
        boxes[lane]->stage = stage;
}

static bw_lanes settled_lanes(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes)
{
    bw_lanes settled = 0;
    BW_EACH_LANE (lane, lanes)
        settled |= (bw_lanes)bw_box_is_settled(shape, boxes[lane]) << lane;
    return settled;
}

static bw_lanes contract(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes)
{
    const unsigned chosen = e->strategy->contract;
    if (chosen <= BW_CONTRACT_AUTO || chosen & BW_CONTRACT_HC4)
        lanes = bw_hc4(&e->propagator, boxes, lanes);
    if (chosen & BW_CONTRACT_BOX)
        lanes = bw_box_consistency(&e->propagator, boxes, lanes);
    return lanes;
}

int bw_examine(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    const bw_shape *shape = &e->problem->shape;
    const bw_strategy *strategy = e->strategy;
    const bw_lanes alive = contract(e, boxes, lanes);
    label(boxes, lanes & ~alive, BW_STAGE_EMPTY);
    int piece_count = 0;
    if (e->has_inequality && (strategy->no_eliminate || strategy->is_sampling))
        bw_test_inner(&e->propagator, boxes, alive);
    else if (e->has_inequality)
        piece_count = bw_eliminate(&e->eliminator, &e->propagator, e->store, boxes, alive, pieces);
    const bw_lanes inner = settled_lanes(shape, boxes, alive);
    bw_choose_splits(&e->chooser, &e->propagator, boxes,
                     strategy->is_sampling ? alive : alive & ~inner);
    BW_EACH_LANE (lane, inner)
        if (boxes[lane]->stage != BW_STAGE_OPEN)
            boxes[lane]->stage = BW_STAGE_INNER;
    return piece_count;
}
