#include "core/contract/propagate.h"

#include <stdlib.h>

/* Bounds can close in on 0 by a steady share for thousands of sweeps. */
enum { MAX_SWEEPS = 64 };

bool bw_propagator_init(bw_propagator *p, const bw_problem *problem)
{
    enum { OUTPUT_BYTES = 1 << 18 };
    size_t fit = OUTPUT_BYTES / sizeof(bw_interval) / (problem->most_outputs + 1);
    *p = (bw_propagator){problem, .output_lanes = fit > BW_BATCH ? BW_BATCH
                                                  : fit < 4      ? 4
                                                                 : (int)fit};
    p->live = bw_allocate(problem->shape.comparisons, sizeof(bw_lanes));
    p->stale = bw_allocate(problem->shape.comparisons, sizeof(bw_lanes));
    p->slices = bw_batch_create(&problem->shape);
    p->outputs = bw_allocate((size_t)p->output_lanes * problem->most_outputs, sizeof *p->outputs);
    return bw_scratch_init(&p->scratch, problem->most_slots) && p->live && p->stale && p->slices &&
           p->outputs;
}

void bw_propagator_free(bw_propagator *p)
{
    bw_scratch_free(&p->scratch);
    free(p->live);
    free(p->stale);
    free(p->slices);
    free(p->outputs);
}

void bw_wake_readers(bw_propagator *p, size_t variable, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    for (size_t k = problem->first_reader[variable], end = problem->first_reader[variable + 1];
         k < end; k++)
        p->stale[problem->readers[k]] |= lanes;
}

bw_lanes bw_propagate_stale(bw_propagator *p, bw_reviser *revise, bw_box *const *boxes,
                            bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    const size_t count = problem->shape.comparisons;
    bw_live_lanes(&problem->shape, boxes, lanes, p->live);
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
            bool is_idempotent;
            const bw_verdict verdict = revise(p, condition, boxes, due, &is_idempotent);
            lanes &= ~verdict.refuted;
            if (verdict.entailed)
                p->live[c] &= ~bw_problem_settle(problem, c, boxes, verdict.entailed);
            p->stale[c] = 0;
            for (size_t i = 0; i < condition->tape.variables.count; i++)
                if (p->scratch.shrunk[i] & lanes)
                    bw_wake_readers(p, condition->tape.variables.at[i], p->scratch.shrunk[i]);
            if (is_idempotent)
                p->stale[c] = 0;
            has_revised = true;
        }
    }
    return lanes;
}

bw_lanes bw_propagate(bw_propagator *p, bw_reviser *revise, bw_box *const *boxes, bw_lanes lanes)
{
    memset(p->stale, 0xff, p->problem->shape.comparisons * sizeof *p->stale);
    return bw_propagate_stale(p, revise, boxes, lanes);
}

bw_verdict bw_revise_hull(bw_propagator *p, const bw_condition *condition, bw_box *const *boxes,
                          bw_lanes lanes, bool *is_idempotent)
{
    const bw_revision revision = {&condition->tape, &condition->goal, boxes, boxes, BW_WAKE_BELOW};
    *is_idempotent =
        !condition->tape.repeats && condition->tape.is_regular && !condition->goal.is_strict;
    return p->problem->kernel->revise(&p->scratch, &revision, lanes);
}

static bw_verdict judge(bw_propagator *p, const bw_condition *condition, bw_box *const *boxes,
                        bw_lanes lanes, bool *is_idempotent)
{
    const bw_revision test = {&condition->tape, &condition->goal, .from = boxes};
    memset(p->scratch.shrunk, 0, condition->tape.variables.count * sizeof(bw_lanes));
    *is_idempotent = true;
    return p->problem->kernel->revise(&p->scratch, &test, lanes);
}

bw_lanes bw_evaluate_only(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_propagate(p, judge, boxes, lanes);
}

int bw_next_group(const bw_propagator *p, bw_box *const *boxes, bw_lanes *waiting, bw_box **group,
                  int *lanes)
{
    int count = 0;
    for (; count < p->output_lanes && *waiting; count++, *waiting &= *waiting - 1)
        group[count] = boxes[lanes[count] = __builtin_ctzll(*waiting)];
    return count;
}
