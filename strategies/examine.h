/* The work of a node: contract a box, and let the goal decide what becomes of it. */
#ifndef BW_EXAMINE_H
#define BW_EXAMINE_H

#include "strategies/branch/cut_at.h"
#include "strategies/branch/discrete.h"
#include "strategies/branch/split.h"
#include "strategies/contract/contract.h"
#include "strategies/contract/eliminate.h"
#include "strategies/goal/goal.h"

/* One thread's means. */
struct bw_examiner {
    const bw_task *task;
    const bw_problem *problem;   /* the task's */
    const bw_strategy *strategy; /* likewise */
    bw_store *store;
    bw_contractor contractor;
    bw_chooser chooser;
    bool has_long_tapes; /* so that even propagation can take a noticeable time */
    bw_box **untouched;  /* the batch as it came, in case of an interrupt */

    void *goal_state;
    /* A goal may set these. The first are where it keeps this thread's best solutions. The last has
     * a value for each variable: the most promising point of the box that it decided last. */
    bw_box **incumbents;
    size_t incumbent_count;
    const double *best_point;
};

/* The task must outlive the examiner, which must be freed even on failure. */
bool bw_examiner_init(bw_examiner *examiner, const bw_task *task, bw_store *store);
void bw_examiner_free(bw_examiner *examiner);

/* Leaves each of these fresh boxes empty, finished or open. Stores the inner pieces that it cut
 * off, and returns how many; the store must have BW_MAX_PIECES boxes reserved for each lane.
 * If the task is interrupted, it returns -1 and leaves the boxes as they were. */
int bw_examine(bw_examiner *examiner, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces);

/* For a box that was contracted elsewhere: leaves it empty, finished or open, and cuts nothing off.
 */
void bw_conclude(bw_examiner *examiner, bw_box *box);

static inline void bw_label(bw_box *const *boxes, bw_lanes lanes, bw_stage stage)
{
    BW_EACH_LANE (lane, lanes)
        boxes[lane]->stage = stage;
}

/* The most boxes that a split makes of one. */
static inline int bw_most_children(const bw_examiner *examiner)
{
    return examiner->chooser.multi.is_used ? BW_MAX_CHILDREN : BW_MAX_PLAIN_CHILDREN;
}

/* Splits an open box in the way that was chosen for it, as bw_split does. */
static inline int bw_branch_out(bw_examiner *e, bw_box *box, bw_box **children)
{
    const bw_shape *shape = &e->problem->shape;
    const bw_discrete *discrete = e->problem->discrete_of[box->split];
    const int parts = box->state.cut && !e->problem->choice_depth
                          ? bw_split_at_cut(e->problem, e->store, box, children)
                          : 0;
    if (parts)
        return parts;
    if (discrete)
        return bw_split_discrete(shape, discrete, e->store, box, children);
    if (!e->problem->choice_depth)
        return bw_split(shape, e->strategy, e->store, box, children);
    int count =
        bw_multi_split(&e->chooser.multi, &e->contractor.propagator, e->store, box, children);
    if (count) /* it always simplifies, or it might not end */
        return count;
    count = bw_split(shape, e->strategy, e->store, box, children);
    for (int i = 0; e->strategy->no_simplify && i < count; i++)
        bw_box_wake_all(shape, children[i]);
    return count;
}

#endif
