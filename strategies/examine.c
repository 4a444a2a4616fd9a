#include "strategies/examine.h"

#include <stdlib.h>

/* From so many instructions or variables, one node can take a noticeable time. */
enum { LONG_TAPES = 2000, LARGE_BOX = 16 };

bool bw_examiner_init(bw_examiner *e, const bw_task *task, bw_store *store)
{
    const bw_problem *problem = task->problem;
    const bw_strategy *strategy = task->strategy;
    *e = (bw_examiner){task, problem, strategy, .store = store};
    size_t instructions = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++)
        instructions += problem->conditions[c].tape.code.count + 1;
    e->has_long_tapes = instructions >= LONG_TAPES || problem->bodies.count;
    if (!bw_contractor_init(&e->contractor, problem, strategy))
        return false;
    if (problem->shape.variables >= LARGE_BOX || e->has_long_tapes)
        e->contractor.propagator.interrupt = task->interrupt;
    return (!(bw_uses(&e->contractor, BW_EXPENSIVE_CONTRACTORS) || e->has_long_tapes) ||
            (e->untouched = bw_batch_create(&problem->shape))) &&
           bw_chooser_init(&e->chooser, problem, strategy) &&
           (e->goal_state = bw_allocate(1, strategy->goal->state_bytes)) && strategy->goal->init(e);
}

void bw_examiner_free(bw_examiner *e)
{
    if (e->goal_state)
        e->strategy->goal->free(e);
    free(e->goal_state);
    bw_contractor_free(&e->contractor);
    bw_chooser_free(&e->chooser);
    free(e->untouched);
}

static int contract_and_decide(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes,
                               bw_box **pieces)
{
    const bw_lanes open = bw_contract(&e->contractor, &e->chooser, boxes, lanes);
    if (e->contractor.propagator.was_interrupted)
        return 0;
    bw_label(boxes, lanes & ~open, BW_STAGE_EMPTY);
    return e->strategy->goal->decide(e, boxes, open, pieces);
}

int bw_examine(bw_examiner *e, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    const bw_shape *shape = &e->problem->shape;
    if (e->strategy->goal->prune)
        lanes = e->strategy->goal->prune(e, boxes, lanes);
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
    box->state.extra_splits = UINT8_MAX; /* none is left: children would not inherit the count */
    if (bw_evaluate_only(&e->contractor.propagator, &box, 1))
        e->strategy->goal->decide(e, &box, 1, NULL);
    else
        box->stage = BW_STAGE_EMPTY;
}
