#include "core/contract/comparison.h"

#include "core/contract/separator.h"
#include "core/model/exact.h"

bw_verdict bw_hc4_revise(bw_propagator *p, const bw_condition *condition, bw_box *const *boxes,
                         bw_lanes lanes, bw_gain *gain)
{
    const bw_revision revision = {&condition->tape, &condition->target, boxes, boxes,
                                  gain->shrunk,     BW_WAKE_BELOW};
    gain->is_idempotent =
        !condition->tape.repeats && condition->tape.is_regular && !condition->target.is_strict;
    return p->problem->kernel->revise(&p->scratch, &revision, lanes);
}

bw_verdict bw_revise_by_evaluation(bw_propagator *p, const bw_condition *condition,
                                   bw_box *const *boxes, bw_lanes lanes, bw_gain *gain)
{
    (void)gain;
    return bw_test_condition(p, condition, boxes, lanes);
}

static bool has_one_value_each(const bw_problem *problem, const bw_tape *tape, const bw_box *box)
{
    for (size_t i = 0; i < tape->variables.count; i++)
        if (!bw_is_fixed(problem->discrete_of[tape->variables.at[i]], box))
            return false;
    return true;
}

/* A search of slices goes on until it gains no more, but a count may gain from its own result. And
 * a box that is left with one discrete value has no split to come that would decide it. */
static __attribute__((noinline)) bw_verdict
revise_quantified(bw_propagator *p, const bw_condition *condition, bw_separation purpose,
                  bw_box *const *boxes, bw_lanes lanes, bw_gain *gain)
{
    const bw_indices *read = &condition->tape.variables;
    bw_box **before = bw_borrow_boxes(p, BW_BATCH);
    bw_copy_variables(read, before, boxes, lanes);
    const bw_verdict verdict = bw_separate_quantified(
        &(bw_quantifier_call){p, condition->quantified, boxes, true}, purpose, boxes, lanes);
    for (size_t i = 0; gain->shrunk && i < read->count; i++)
        BW_EACH_LANE (lane, lanes & ~verdict.refuted)
            gain->shrunk[i] |=
                (bw_lanes)(bw_capped_width(boxes[lane]->x[read->at[i]]) <
                           BW_WAKE_BELOW * bw_capped_width(before[lane]->x[read->at[i]]))
                << lane;
    gain->is_idempotent =
        condition->quantified->stated->kind != BW_COUNTING && !p->problem->discretes.count;
    bw_return_boxes(p, before);
    return verdict;
}

bw_verdict bw_revise(bw_propagator *p, bw_reviser *reviser, size_t c, bw_box *const *boxes,
                     bw_lanes lanes, bw_gain *gain)
{
    const bw_condition *condition = &p->problem->conditions[c];
    if (bw_is_interrupted(p, condition->tape.code.count + 4))
        return (bw_verdict){.doubtful = lanes};
    if (condition->quantified)
        return revise_quantified(p, condition,
                                 reviser == bw_revise_by_evaluation ? BW_TO_JUDGE : BW_TO_SOLUTIONS,
                                 boxes, lanes, gain);
    if (!condition->is_discrete)
        return reviser(p, condition, boxes, lanes, gain);
    /* Before the reviser: what holds at the one value that it leaves need not hold on the box. */
    bw_lanes fixed = 0;
    BW_EACH_LANE (lane, lanes)
        fixed |= (bw_lanes)has_one_value_each(p->problem, &condition->tape, boxes[lane]) << lane;
    bw_verdict verdict = reviser(p, condition, boxes, lanes, gain);
    gain->is_idempotent = false;
    BW_EACH_LANE (lane, fixed & ~verdict.refuted & ~verdict.entailed) {
        const bw_truth truth = bw_compare_exactly(p->problem->model, &p->walk, c, boxes[lane]->x);
        verdict.refuted |= (bw_lanes)(truth == BW_FALSE) << lane;
        verdict.entailed |= (bw_lanes)(truth == BW_TRUE) << lane;
    }
    return verdict;
}

static bw_verdict record(const bw_descent *d, uint32_t c, bw_verdict verdict)
{
    verdict.entailed =
        d->may_settle && verdict.entailed
            ? bw_problem_settle(d->propagator->problem, c, d->owners, verdict.entailed)
            : 0;
    return verdict;
}

/* The boxes may be copies, which have no notes of their own. */
static bw_verdict separate_quantified(const bw_descent *d, uint32_t c, bw_separation purpose,
                                      bw_box *const *boxes, bw_lanes lanes)
{
    const bw_quantifier_call call = {d->propagator,
                                     d->propagator->problem->conditions[c].quantified, d->owners,
                                     d->may_settle && purpose != BW_TO_VIOLATORS};
    return bw_separate_quantified(&call, purpose, boxes, lanes);
}

static bw_verdict judge(const bw_descent *d, uint32_t c, bw_box *const *boxes, bw_lanes lanes)
{
    if (d->propagator->problem->conditions[c].quantified)
        return record(d, c, separate_quantified(d, c, BW_TO_JUDGE, boxes, lanes));
    return record(d, c, bw_judge_comparison(d->propagator, c, boxes, lanes));
}

static bw_verdict to_solutions(const bw_descent *d, uint32_t c, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    bw_copy_variables(&d->propagator->problem->conditions[c].tape.variables, to, from, lanes);
    if (d->propagator->problem->conditions[c].quantified)
        return record(d, c, separate_quantified(d, c, BW_TO_SOLUTIONS, to, lanes));
    return record(d, c, bw_revise(d->propagator, bw_hc4_revise, c, to, lanes, &(bw_gain){0}));
}

/* Narrowing under the negation keeps the false points, but would lose the undefined ones, so a
 * doubtful box stays whole. So does any box under an equation, which nearly all points violate. */
static bw_verdict to_violators(const bw_descent *d, uint32_t c, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    bw_propagator *p = d->propagator;
    const bw_condition *condition = &p->problem->conditions[c];
    if (condition->quantified) {
        bw_copy_variables(&condition->tape.variables, to, from, lanes);
        return separate_quantified(d, c, BW_TO_VIOLATORS, to, lanes);
    }
    if (condition->is_equation) {
        bw_copy_variables(&condition->tape.variables, to, from, lanes);
        return (bw_verdict){.doubtful = condition->tape.is_regular ? 0 : lanes};
    }
    const bw_revision revision = {&condition->tape, &condition->negation, from, .to = to};
    const bw_verdict negated = p->problem->kernel->revise(&p->scratch, &revision, lanes);
    bw_copy_variables(&condition->tape.variables, to, from, negated.doubtful);
    return (bw_verdict){.entailed = negated.refuted & ~negated.doubtful,
                        .doubtful = negated.doubtful};
}

const bw_separator bw_comparison_separator = {judge, to_solutions, to_violators};
