#include "core/contract/propagate.h"

#include <stdlib.h>

#include "core/contract/choice.h"
#include "core/model/exact.h"
#include "core/problem/logic.h"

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
    p->open = bw_allocate(problem->model->branches.count, sizeof(bw_lanes));
    p->listed.at = bw_allocate(problem->shape.comparisons, sizeof(uint32_t));
    p->open_choices.at = bw_allocate(problem->model->branches.count, sizeof(uint32_t));
    if (!(p->parts = bw_allocate(2 * (size_t)problem->choice_depth, sizeof *p->parts)))
        return false;
    p->hulls = p->parts + problem->choice_depth;
    for (int i = 0; i < 2 * problem->choice_depth; i++)
        if (!(p->parts[i] = bw_batch_create(&problem->shape)))
            return false;
    return p->open && bw_scratch_init(&p->scratch, problem->most_slots) && p->live && p->stale &&
           p->slices && p->outputs && p->listed.at && p->open_choices.at;
}

void bw_propagator_free(bw_propagator *p)
{
    bw_scratch_free(&p->scratch);
    for (int i = 0; p->parts && i < 2 * p->problem->choice_depth; i++)
        free(p->parts[i]);
    bw_walk_free(&p->walk);
    free(p->parts);
    free(p->open);
    free(p->listed.at);
    free(p->open_choices.at);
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

void bw_wake_live_readers(bw_propagator *p, uint32_t variable, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    if (problem->first_reader[variable + 1] - problem->first_reader[variable] <=
        4 * p->listed.count) {
        bw_wake_readers(p, variable, lanes);
        return;
    }
    for (const uint32_t *c = p->listed.at; c < p->listed.at + p->listed.count; c++)
        for (size_t i = 0;
             lanes & ~p->stale[*c] && i < problem->conditions[*c].tape.variables.count; i++)
            p->stale[*c] |= problem->conditions[*c].tape.variables.at[i] == variable ? lanes : 0;
}

void bw_find_binding(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    bw_live_lanes(&p->problem->shape, boxes, lanes, p->live, &p->listed);
    if (p->problem->choice_depth)
        bw_find_open_choices(p->problem->model, p->live, &p->listed, p->open, &p->open_choices);
}

bw_lanes bw_lanes_with_open_choice(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    if (!p->problem->choice_depth)
        return 0;
    bw_find_binding(p, boxes, lanes);
    bw_lanes open = 0;
    for (size_t k = 0; k < p->open_choices.count; k++)
        open |= p->open[p->open_choices.at[k]];
    return open;
}

static bool has_one_value_each(const bw_problem *problem, const bw_tape *tape, const bw_box *box)
{
    for (size_t i = 0; i < tape->variables.count; i++)
        if (!bw_is_fixed(problem->discrete_of[tape->variables.at[i]], box))
            return false;
    return true;
}

bw_verdict bw_apply(bw_propagator *p, bw_reviser *revise, size_t c, bw_box *const *boxes,
                    bw_lanes lanes, bool *is_idempotent)
{
    const bw_condition *condition = &p->problem->conditions[c];
    if (bw_is_interrupted(p, condition->tape.code.count + 4)) {
        memset(p->scratch.shrunk, 0, condition->tape.variables.count * sizeof(bw_lanes));
        *is_idempotent = true;
        return (bw_verdict){0};
    }
    if (!condition->is_discrete)
        return revise(p, condition, boxes, lanes, is_idempotent);
    /* Before the reviser: what holds at the one value that it leaves need not hold on the box. */
    bw_lanes fixed = 0;
    BW_EACH_LANE (lane, lanes)
        fixed |= (bw_lanes)has_one_value_each(p->problem, &condition->tape, boxes[lane]) << lane;
    bw_verdict verdict = revise(p, condition, boxes, lanes, is_idempotent);
    *is_idempotent = false;
    BW_EACH_LANE (lane, fixed & ~verdict.refuted & ~verdict.entailed) {
        const bw_truth truth = bw_compare_exactly(p->problem->model, &p->walk, c, boxes[lane]->x);
        verdict.refuted |= (bw_lanes)(truth == BW_FALSE) << lane;
        verdict.entailed |= (bw_lanes)(truth == BW_TRUE) << lane;
    }
    return verdict;
}

/* Wakes the readers of what moved, and adds those lanes to `changed`. */
static bw_lanes snap(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes, bw_lanes *changed)
{
    const bw_problem *problem = p->problem;
    for (size_t i = 0; i < problem->discretes.count; i++) {
        const bw_discrete *d = &problem->discretes.at[i];
        bw_lanes moved = 0;
        BW_EACH_LANE (lane, lanes) {
            const bw_interval before = boxes[lane]->x[d->variable];
            lanes ^= (bw_lanes)!bw_snap(&problem->shape, d, boxes[lane]) << lane;
            moved |= (bw_lanes)!bw_is_subset(before, boxes[lane]->x[d->variable]) << lane;
        }
        if (moved)
            bw_wake_readers(p, d->variable, moved);
        *changed |= moved;
    }
    return lanes;
}

bw_lanes bw_snap_all(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    return snap(p, boxes, lanes, &(bw_lanes){0});
}

/* Propagates the conditions that bind. */
static bw_lanes sweep_conditions(bw_propagator *p, bw_reviser *revise, bw_box *const *boxes,
                                 bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    bw_find_binding(p, boxes, lanes);
    const size_t count = p->listed.count;
    bool has_revised = true;
    for (int sweep = 0; has_revised && lanes && sweep < MAX_SWEEPS; sweep++) {
        has_revised = false;
        for (size_t step = 0; step < count; step++) {
            /* Back and forth, so that a gain runs down a chain of conditions either way. */
            const size_t c = p->listed.at[sweep % 2 ? count - 1 - step : step];
            const bw_lanes due = p->stale[c] & p->live[c] & lanes;
            if (!due)
                continue;
            const bw_condition *condition = &problem->conditions[c];
            bool is_idempotent;
            const bw_verdict verdict = bw_apply(p, revise, c, boxes, due, &is_idempotent);
            lanes &= ~verdict.refuted;
            if (verdict.entailed)
                p->live[c] &= ~bw_problem_settle(problem, c, boxes, verdict.entailed);
            p->stale[c] &= ~due;
            for (size_t i = 0; i < condition->tape.variables.count; i++)
                if (p->scratch.shrunk[i] & lanes)
                    bw_wake_live_readers(p, condition->tape.variables.at[i], p->scratch.shrunk[i]);
            if (is_idempotent)
                p->stale[c] &= ~due;
            has_revised = true;
        }
    }
    return lanes;
}

static bw_lanes sweep_choices(bw_propagator *p, bw_reviser *revise, bw_box *const *boxes,
                              bw_lanes lanes, bw_lanes *changed)
{
    const uint32_t *past = p->listed.at + p->listed.count;
    for (size_t i = 0; i < p->open_choices.count; i++) {
        const uint32_t k = p->open_choices.at[i];
        const bw_branch *choice = &p->problem->model->branches.at[k];
        const bw_lanes open = p->open[k] & lanes;
        bw_lanes due = 0;
        /* Whether a dead condition is stale depends on the rest of the batch, so it must not count.
         */
        for (const uint32_t *c = bw_first_listed(&p->listed, choice);
             due != open && c < past && *c < choice->past; c++)
            BW_EACH_LANE (lane, p->stale[*c] & open & ~due)
                due |= (bw_lanes)bw_box_is_live(&p->problem->shape, boxes[lane], *c) << lane;
        if (due)
            lanes &= ~bw_revise_choice(p, revise, k, boxes, due, changed);
    }
    return lanes;
}

bw_lanes bw_propagate_stale(bw_propagator *p, bw_reviser *revise, bw_box *const *boxes,
                            bw_lanes lanes)
{
    if (!p->problem->is_mixed)
        return sweep_conditions(p, revise, boxes, lanes);
    for (bw_lanes active = lanes, round = 0; active && round < MAX_SWEEPS; round++) {
        bw_lanes changed = 0, left = sweep_conditions(p, revise, boxes, active);
        left = snap(p, boxes, sweep_choices(p, revise, boxes, left, &changed), &changed);
        lanes &= ~active | left;
        active = changed & left;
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
    const bw_revision revision = {&condition->tape, &condition->target, boxes, boxes,
                                  BW_WAKE_BELOW};
    *is_idempotent =
        !condition->tape.repeats && condition->tape.is_regular && !condition->target.is_strict;
    return p->problem->kernel->revise(&p->scratch, &revision, lanes);
}

bw_verdict bw_judge(bw_propagator *p, const bw_condition *condition, bw_box *const *boxes,
                    bw_lanes lanes, bool *is_idempotent)
{
    const bw_revision test = {&condition->tape, &condition->target, .from = boxes};
    memset(p->scratch.shrunk, 0, condition->tape.variables.count * sizeof(bw_lanes));
    *is_idempotent = true;
    return p->problem->kernel->revise(&p->scratch, &test, lanes);
}

bw_lanes bw_evaluate_only(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_propagate(p, bw_judge, boxes, lanes);
}

int bw_next_group(const bw_propagator *p, bw_box *const *boxes, bw_lanes *waiting, bw_box **group,
                  int *lanes)
{
    int count = 0;
    for (; count < p->output_lanes && *waiting; count++, *waiting &= *waiting - 1)
        group[count] = boxes[lanes[count] = __builtin_ctzll(*waiting)];
    return count;
}
