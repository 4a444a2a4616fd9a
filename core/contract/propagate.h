/* Propagation: revises each condition in turn, until no box shrinks much. */
#ifndef BW_PROPAGATE_H
#define BW_PROPAGATE_H

#include "core/base/interrupt.h"
#include "core/problem/problem.h"

/* A variable wakes its conditions when its width falls below this share. For smaller gains a
 * split is the better buy. */
#define BW_WAKE_BELOW 0.75

/* One thread's means to run a problem on the kernel. */
typedef struct {
    const bw_problem *problem;
    bw_scratch scratch;
    bw_lanes *live, *stale; /* by condition */
    bw_lanes *open;         /* by branch */
    /* The conditions that are live in some lane, and the choices that are open in some. A node
     * walks these lists, so that it costs no more for all that is dead in its box. */
    bw_indices listed, open_choices;
    bw_box ***parts, ***hulls; /* a batch for each depth of choices */
    bw_walk walk;
    bw_box **slices;      /* a batch for any contractor to work in */
    bw_interval *outputs; /* of any tape, for `output_lanes` boxes */
    int output_lanes;

    /* All that works on boxes reports its work to bw_is_interrupted, and once that is true, returns
     * at once with nothing learnt. So a stop need not wait for a long node. */
    bw_interrupt interrupt;
    size_t work; /* since the interrupt was last asked */
    bool was_interrupted;
} bw_propagator;

/* `work` is roughly in operations on intervals or rows of numbers. */
static inline bool bw_is_interrupted(bw_propagator *p, size_t work)
{
    enum { WORK_BETWEEN_QUESTIONS = 1 << 12 };
    if (p->interrupt.is_due && (p->work += work) >= WORK_BETWEEN_QUESTIONS) {
        p->work = 0;
        p->was_interrupted = p->was_interrupted || bw_is_due(&p->interrupt);
    }
    return p->was_interrupted;
}

bool bw_propagator_init(bw_propagator *propagator, const bw_problem *problem);
void bw_propagator_free(bw_propagator *propagator);

/* Narrows the boxes under one condition, and fills scratch.shrunk as the kernel does. */
typedef bw_verdict bw_reviser(bw_propagator *propagator, const bw_condition *condition,
                              bw_box *const *boxes, bw_lanes lanes, bool *is_idempotent);

/* Fills `live` with the lanes in which each condition binds, and `open` with those in which each
 * choice is open (core/problem/logic.h). */
void bw_find_binding(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

bw_lanes bw_lanes_with_open_choice(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

/* Runs a reviser. Ties between discrete values are then decided in rational arithmetic. */
bw_verdict bw_apply(bw_propagator *propagator, bw_reviser *revise, size_t condition,
                    bw_box *const *boxes, bw_lanes lanes, bool *is_idempotent);

/* Moves each discrete variable's bounds to its values. Returns the lanes that have some left. */
bw_lanes bw_snap_all(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

/* Contracts each box to its own fixpoint, and settles the conditions that hold throughout it.
 * Returns the lanes that may still hold a solution. */
bw_lanes bw_propagate(bw_propagator *propagator, bw_reviser *revise, bw_box *const *boxes,
                      bw_lanes lanes);

/* The same, starting only from what the caller has put in `stale`. */
void bw_wake_readers(bw_propagator *propagator, size_t variable, bw_lanes lanes);
/* Within a propagation, where it is enough to wake those that are listed. */
void bw_wake_live_readers(bw_propagator *propagator, uint32_t variable, bw_lanes lanes);
bw_lanes bw_propagate_stale(bw_propagator *propagator, bw_reviser *revise, bw_box *const *boxes,
                            bw_lanes lanes);

bw_reviser bw_revise_hull, bw_judge; /* the second narrows nothing */

static inline bw_lanes bw_hc4(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_propagate(propagator, bw_revise_hull, boxes, lanes);
}

/* Refutes and settles by evaluation alone. */
bw_lanes bw_evaluate_only(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

/* A large tape has no room for the outputs of a whole batch. This moves as many boxes as fit from
 * `waiting` to `group`, with their lanes, and returns how many. */
int bw_next_group(const bw_propagator *propagator, bw_box *const *boxes, bw_lanes *waiting,
                  bw_box **group, int *lanes);

#endif
