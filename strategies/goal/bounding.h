/* When and how hard branch and bound uses the outer approximation (core/relax/outer.h). One
 * thread's state; needs upward rounding.
 *
 * Loading its solver takes as long as many small searches do, and on a small model one of its
 * programs costs as much as ten nodes. So unless `linear` was asked for by name, it starts only
 * once the search has lasted. A small model leaves it out for longer each time that it has not
 * paid. */
#ifndef BW_BOUNDING_H
#define BW_BOUNDING_H

#include "strategies/branch/pseudo_costs.h"
#include "strategies/contract/contract.h"
#include "strategies/task.h"

/* Starts as zeros but for the task. */
typedef struct {
    const bw_task *task;
    bw_outer outer;
    bw_pseudo_costs costs;
    bool *is_operand; /* by term: of a product or a curve */
    double size;      /* of the model */
    bool was_tried, is_ready;
    uint64_t nodes, bounded; /* that it has been asked about, and that it has bounded */
    uint64_t narrowing_work;
    unsigned wait, backoff; /* nodes until the next, and between the last two */
} bw_bounder;

void bw_bounder_free(bw_bounder *bounder);

/* Call once a node: whether this one should get the outer approximation. */
bool bw_is_worth_bounding(bw_bounder *bounder, const bw_contractor *contractor);

/* Narrows the box, and returns false if it holds no solution. The approximation may then have a
 * point, which is of this box. The last two arguments say how it was made. */
bool bw_bound_box(bw_bounder *bounder, bw_propagator *propagator, bw_box *box, size_t last_split,
                  bw_branching branching);

#endif
