/* The separator of an alternative: the `and` of its comparisons and its choices. Its solutions are
 * what all of them leave in turn, and its violators lie in the hull of theirs. */
#include "core/contract/separator.h"

/* The operands that are still to come: first the comparisons, which are cheaper, then
 * the branches. */
typedef struct {
    const bw_model *model;
    uint32_t alternative, comparison, branch;
} operands;

static operands operands_of(const bw_model *model, uint32_t alternative)
{
    return (operands){model, alternative, model->branches.at[alternative].first, alternative + 1};
}

static inline bool take_operand(operands *o, bw_subformula *operand)
{
    const bw_branch *branches = o->model->branches.at;
    for (; o->comparison < branches[o->alternative].past; o->comparison++)
        if (o->model->comparisons.at[o->comparison].guard == o->alternative) {
            *operand = bw_subformula_of_comparison(o->comparison++);
            return true;
        }
    if (o->branch >= branches[o->alternative].end)
        return false;
    *operand = bw_subformula_of_branch(o->model, o->branch);
    o->branch = branches[o->branch].end;
    return true;
}

static const bw_indices *variables_of(const bw_problem *problem, uint32_t alternative)
{
    return bw_subformula_variables(problem, (bw_subformula){BW_SUBFORMULA_AND, alternative});
}

/* Judges each operand, or narrows the boxes in place under each. */
static bw_verdict pass_over(const bw_descent *d, uint32_t alternative, bw_box *const *boxes,
                            bw_lanes lanes, bool narrows)
{
    const bw_problem *problem = d->propagator->problem;
    bw_verdict all = {.entailed = lanes};
    bw_subformula f;
    for (operands o = operands_of(problem->model, alternative); lanes && take_operand(&o, &f);) {
        const bw_lanes due = bw_subformula_alive(problem, f, d->owners, lanes);
        if (!due)
            continue;
        const bw_verdict own =
            narrows ? bw_narrow_to_solutions(d, f, boxes, boxes, due) : bw_judge(d, f, boxes, due);
        all.refuted |= own.refuted;
        all.entailed &= ~due | own.entailed;
        all.doubtful |= own.doubtful;
        lanes &= ~own.refuted;
    }
    return all;
}

static bw_verdict judge(const bw_descent *d, uint32_t alternative, bw_box *const *boxes,
                        bw_lanes lanes)
{
    return pass_over(d, alternative, boxes, lanes, false);
}

static bw_verdict to_solutions(const bw_descent *d, uint32_t alternative, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    const bw_problem *problem = d->propagator->problem;
    const bw_branch *branch = &problem->model->branches.at[alternative];
    const bool is_single = branch->past - branch->first == 1;
    /* Later operands see what earlier ones have narrowed, so what holds must be settled first. */
    bw_verdict all =
        d->may_settle && !is_single ? judge(d, alternative, from, lanes) : (bw_verdict){0};
    bw_copy_variables(variables_of(problem, alternative), to, from, lanes & ~all.refuted);
    if (is_single)
        return pass_over(d, alternative, to, lanes, true);
    bw_descent on_copies = *d;
    on_copies.may_settle = false;
    /* Twice under the outermost choice only, or the work would double with each level. */
    for (int passes = d->depth > 1 ? 1 : 2; passes--;) {
        const bw_verdict pass =
            pass_over(&on_copies, alternative, to, lanes & ~all.refuted & ~all.entailed, true);
        all.refuted |= pass.refuted;
        all.doubtful |= pass.doubtful;
    }
    return all;
}

static bw_verdict to_violators(const bw_descent *d, uint32_t alternative, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    const bw_problem *problem = d->propagator->problem;
    const bw_indices *variables = variables_of(problem, alternative);
    bw_box **parts = bw_borrow_boxes(d->propagator, BW_BATCH);
    bw_lanes joined = 0, doubtful = 0;
    bw_subformula f;
    for (operands o = operands_of(problem->model, alternative); take_operand(&o, &f);) {
        const bw_lanes due = bw_subformula_alive(problem, f, d->owners, lanes);
        if (!due)
            continue;
        if (bw_subformula_variables(problem, f)->count < variables->count)
            bw_copy_variables(variables, parts, from, due); /* what it does not read stays whole */
        const bw_verdict own = bw_narrow_to_violators(d, f, from, parts, due);
        bw_join_variables(variables, to, parts, due & ~own.entailed, joined);
        joined |= due & ~own.entailed;
        doubtful |= own.doubtful;
    }
    bw_return_boxes(d->propagator, parts);
    return (bw_verdict){.entailed = lanes & ~joined, .doubtful = doubtful};
}

const bw_separator bw_and_separator = {judge, to_solutions, to_violators};
