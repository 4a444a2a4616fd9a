/* The primal heuristic of `ranges`: local searches toward one end at a time. Each solution that
 * they prove is offered to every end. One thread's state; needs upward rounding. */
#ifndef BW_EXTREMES_H
#define BW_EXTREMES_H

#include "strategies/goal/ends.h"
#include "strategies/goal/incumbent.h"

typedef struct {
    bw_heuristic heuristic; /* its point is where the next search starts */
    /* By end: the best that this thread proved, once it has the stage BW_STAGE_HELD. */
    bw_box **solutions;
    struct {
        uint8_t wait, backoff; /* as in bw_heuristic */
        bool is_promising;     /* its solution is new, and no search has started there */
    } * efforts;               /* by end */
} bw_extremes;

/* On failure they must still be freed. */
bool bw_extremes_init(bw_extremes *extremes, const bw_task *task, bw_propagator *propagator);
void bw_extremes_free(bw_extremes *extremes);

/* Starts the next search at a typical point of the box's face toward this end. */
void bw_start_at_face(bw_extremes *extremes, const bw_box *box, size_t end);

/* Call once a node, as bw_look_for_solutions. Returns whether the end moved by enough to matter. */
bool bw_look_toward(bw_extremes *extremes, bw_propagator *propagator, const bw_box *box, size_t end,
                    bool is_last);

#endif
