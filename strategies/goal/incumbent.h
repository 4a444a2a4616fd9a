/* The primal heuristic of branch and bound: a local search for better solutions, which it then
 * proves. The best one so far is the incumbent. One thread's state; needs upward rounding. */
#ifndef BW_INCUMBENT_H
#define BW_INCUMBENT_H

#include "core/local/hop.h"
#include "core/local/witness.h"
#include "strategies/goal/exchange.h"
#include "strategies/task.h"

typedef struct {
    const bw_task *task;
    bw_box *incumbent; /* the best that this thread proved, once it has the stage BW_STAGE_HELD */
    bw_box *candidate;
    double *point; /* by variable: where the caller wants the next search to start */
    bw_workspace workspace;
    bw_local local;
    bw_hopper hopper;
    bw_newton newton;
    bw_exchange exchange;
    uint64_t searches, hops, random;
    bool has_begun, is_at_start;     /* the point is the model's own, and worth a plain search */
    unsigned wait, backoff;          /* nodes until the next search, and between the last two */
    int rescue_wait, rescue_backoff; /* likewise, in searches that end at a degenerate point */
} bw_heuristic;

/* On failure the heuristic must still be freed. */
bool bw_heuristic_init(bw_heuristic *heuristic, const bw_task *task, bw_propagator *propagator);
void bw_heuristic_free(bw_heuristic *heuristic);

/* The first step of a search: takes `local` from `point` to what seems to be a solution, and
 * returns whether it got there. It tries harder if it `is_lost`, with no solution known. */
bool bw_reach_constraints(bw_heuristic *heuristic, bw_propagator *propagator, const bw_box *box,
                          bool is_lost);

/* In place of that step and the descent, for a problem with quantifiers. Returns whether `local` is
 * at what seems to be a solution better than `rival`. */
bool bw_descend_under_quantifiers(bw_heuristic *heuristic, bw_propagator *propagator,
                                  const bw_box *box, double rival, double tolerance);

/* Call once a node. Searches that fail grow rarer, but a box that is about to be given up, as
 * `is_last` says, always gets one. A better solution lowers the task's upper bound. */
void bw_look_for_solutions(bw_heuristic *heuristic, bw_propagator *propagator, const bw_box *box,
                           bool is_last);

#endif
