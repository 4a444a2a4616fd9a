/* A node of a model's tree of logic (core/model/model.h): a comparison, or a branch with all that
 * is below it. */
#ifndef BW_SUBFORMULA_H
#define BW_SUBFORMULA_H

#include "core/problem/logic.h"
#include "core/problem/problem.h"

typedef enum {
    BW_SUBFORMULA_COMPARISON,
    BW_SUBFORMULA_AND, /* an alternative */
    BW_SUBFORMULA_OR,  /* a choice */
    BW_SUBFORMULA_KINDS
} bw_subformula_kind;

typedef struct {
    bw_subformula_kind kind;
    uint32_t index; /* of the comparison, or else of the branch */
} bw_subformula;

static inline bw_subformula bw_subformula_of_comparison(uint32_t comparison)
{
    return (bw_subformula){BW_SUBFORMULA_COMPARISON, comparison};
}

static inline bw_subformula bw_subformula_of_branch(const bw_model *model, uint32_t branch)
{
    return (bw_subformula){
        model->branches.at[branch].is_choice ? BW_SUBFORMULA_OR : BW_SUBFORMULA_AND, branch};
}

/* In rising order, the variables that it reads. An alternative counts all those of its choice. The
 * trunk has no choice, and has such a list only in the body of a quantifier. */
static inline const bw_indices *bw_subformula_variables(const bw_problem *problem, bw_subformula f)
{
    if (f.kind == BW_SUBFORMULA_COMPARISON)
        return &problem->conditions[f.index].tape.variables;
    const bw_branch *branch = &problem->model->branches.at[f.index];
    return &problem->choice_variables[f.kind == BW_SUBFORMULA_AND ? branch->parent : f.index];
}

/* The lanes in which it has a live bit. */
static inline bw_lanes bw_subformula_alive(const bw_problem *problem, bw_subformula f,
                                           bw_box *const *boxes, bw_lanes lanes)
{
    if (f.kind != BW_SUBFORMULA_COMPARISON)
        return bw_alive_lanes(&problem->shape, boxes, lanes, &problem->model->branches.at[f.index]);
    bw_lanes alive = 0;
    BW_EACH_LANE (lane, lanes)
        alive |= (bw_lanes)bw_box_is_live(&problem->shape, boxes[lane], f.index) << lane;
    return alive;
}

/* Records that it holds throughout these boxes. It is no alternative. */
static inline void bw_subformula_settle(const bw_problem *problem, bw_subformula f,
                                        bw_box *const *boxes, bw_lanes lanes)
{
    if (f.kind == BW_SUBFORMULA_COMPARISON) {
        bw_problem_settle(problem, f.index, boxes, lanes);
        return;
    }
    const bw_branch *branch = &problem->model->branches.at[f.index];
    BW_EACH_LANE (lane, lanes) {
        bw_drop(&problem->shape, boxes[lane], branch);
        bw_settle_upward(problem->model, &problem->shape, boxes[lane], branch->parent);
    }
}

#endif
