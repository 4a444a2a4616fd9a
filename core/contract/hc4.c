#include "core/contract/hc4.h"

#include <stdlib.h>

/* A variable wakes its conditions when it loses more than this share of its width. For smaller
 * gains a split is the better buy. */
#define WAKE_SHARE 0.25

/* Bounds can close in on 0 by a steady share for thousands of sweeps. */
enum { MAX_SWEEPS = 64 };

bool bw_propagator_init(bw_propagator *propagator, const bw_problem *problem)
{
    propagator->problem = problem;
    propagator->live = bw_allocate(problem->shape.comparisons, sizeof(bw_lanes));
    propagator->stale = bw_allocate(problem->shape.comparisons, sizeof(bw_lanes));
    return bw_scratch_init(&propagator->scratch, problem->most_slots) && propagator->live &&
           propagator->stale;
}

void bw_propagator_free(bw_propagator *propagator)
{
    bw_scratch_free(&propagator->scratch);
    free(propagator->live);
    free(propagator->stale);
}

static void wake_readers(bw_propagator *p, const bw_tape *tape)
{
    const bw_problem *problem = p->problem;
    for (size_t i = 0; i < tape->variables.count; i++) {
        const bw_lanes shrunk = p->scratch.shrunk[i];
        const size_t *first = &problem->first_reader[tape->variables.at[i]];
        for (size_t k = first[0], end = first[1]; shrunk && k < end; k++)
            p->stale[problem->readers[k]] |= shrunk;
    }
}

bw_lanes bw_hc4(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    const size_t count = problem->shape.comparisons;
    bw_live_lanes(&problem->shape, boxes, lanes, p->live);
    memcpy(p->stale, p->live, count * sizeof *p->stale);
    bool has_revised = true;
    for (int sweep = 0; has_revised && lanes && sweep < MAX_SWEEPS; sweep++) {
        has_revised = false;
        for (size_t step = 0; step < count; step++) {
            /* Back and forth, so that a gain runs down a chain of conditions either way. */
            const size_t c = sweep % 2 ? count - 1 - step : step;
            const bw_lanes due = p->stale[c] & p->live[c] & lanes;
            if (!due)
                continue;
            const bw_condition *condition = &problem->conditions[c];
            const bw_revision revision = {&condition->tape, &condition->goal, boxes, boxes,
                                          1 - WAKE_SHARE};
            const bw_verdict verdict = problem->kernel->revise(&p->scratch, &revision, due);
            lanes &= ~verdict.refuted;
            if (verdict.entailed)
                p->live[c] &= ~bw_problem_settle(problem, c, boxes, verdict.entailed);
            p->stale[c] = 0;
            wake_readers(p, &condition->tape);
            if (condition->tape.is_tree && condition->tape.is_regular && !condition->goal.is_strict)
                p->stale[c] = 0;
            has_revised = true;
        }
    }
    return lanes;
}
