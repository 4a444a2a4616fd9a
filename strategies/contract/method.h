/* What a contractor is to the schedule (strategies/contract/contract.h): a table that says when it
 * runs, and a function that narrows a batch.
 *
 * A new contractor is one file that defines such a table, and one row of `methods` in contract.c.
 * It takes its scratch space from the propagator's stacks (core/contract/propagator.h), so it may
 * run the whole tree of separators on boxes of its own. What it does to a box must depend on that
 * box alone. */
#ifndef BW_METHOD_H
#define BW_METHOD_H

#include "core/contract/gain.h"
#include "strategies/contract/contract.h"

typedef struct {
    bw_contractor *contractor;
    bw_chooser *chooser;
    void *state; /* the method's own, in this thread */
} bw_method_call;

/* The lanes in which the mean-value form takes the place of propagation. */
static inline bw_lanes bw_nearly_linear_lanes(const bw_method_call *call, bw_box *const *boxes,
                                              bw_lanes lanes)
{
    bw_lanes found = 0;
    BW_EACH_LANE (lane, call->contractor->recipe.prefers_mean_value ? lanes : 0)
        found |= (bw_lanes)(boxes[lane]->state.is_nearly_linear != 0) << lane;
    return found;
}

/* How the schedule treats an expensive method. */
typedef struct {
    int backoff;         /* its byte of the box's state: a BW_BACKOFF_ index */
    int longest_backoff; /* in generations; at most 15 */
    /* To pay, a run must gain this many halvings for each variable that is wider than eps, if that
     * is more than any method must. */
    double least_gain_per_variable;
    bool persists; /* after a run that did not pay, it still runs in the box's later rounds */
    bool can_wake; /* a box that keeps shrinking gets it even during its back-off */
} bw_expense;

struct bw_contractor_method {
    bw_phase phase;
    bool (*is_used)(const bw_contractor *contractor);
    /* Narrows the boxes, loses no solution, and returns the lanes that may still hold one. */
    bw_lanes (*contract)(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes);
    size_t (*state_bytes)(const bw_problem *problem); /* or NULL; the state starts from zeros */
    bw_expense expense;
    void (*free_state)(void *state); /* or NULL: frees what the state points to */
};

#endif
