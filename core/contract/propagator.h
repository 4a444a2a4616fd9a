/* One thread's working memory for contractors, separators and proofs.
 *
 * It is two stacks: one of frames, and one of spare boxes. A function takes from them what it
 * needs, and gives that back before it returns. So in the middle of its own work it may run any of
 * the others on other boxes, and finds its frame and its boxes as it left them.
 *
 * The stacks are allocated once, for the deepest nesting that the problem can cause. Levels that
 * are never reached are never touched, and take no memory. */
#ifndef BW_PROPAGATOR_H
#define BW_PROPAGATOR_H

#include "core/base/interrupt.h"
#include "core/problem/binding.h"

/* The scratch space of one depth of nesting. */
typedef struct {
    bw_binding binding;
    bw_lanes *stale;      /* by comparison: where propagation must revise it again */
    bw_lanes *shrunk;     /* for a bw_gain (core/contract/comparison.h); zero between revisions */
    bw_interval *outputs; /* of any tape, for `output_lanes` boxes */
    bw_box **spare_at_entry;
} bw_frame;

typedef struct {
    const bw_problem *problem;
    bw_scratch scratch; /* the kernel's */
    bw_walk walk;       /* for exact arithmetic */

    struct bw_quantifier_workspace *quantifiers; /* NULL if the problem has none */

    bw_frame *frames, *next_frame;
    size_t frame_count;
    bw_box **boxes, **spare;
    /* Those of the innermost frame. Without a frame of its own a function may use them too, if it
     * reads them before it runs anything else. */
    bw_interval *outputs;
    int output_lanes;

    /* All that works on boxes reports its work to bw_is_interrupted, and once that is true, returns
     * at once with nothing learnt. So a stop need not wait for a long node. */
    bw_interrupt interrupt;
    size_t work; /* since the interrupt was last asked */
    bool was_interrupted;
} bw_propagator;

/* A level is the room for one contractor, with a frame and a batch of its own, and for the
 * propagation through all the problem's choices that it may run. On failure the propagator must
 * still be freed. */
bool bw_propagator_init_nested(bw_propagator *propagator, const bw_problem *problem, size_t levels);
void bw_propagator_free(bw_propagator *propagator);

/* Their share of those two, in core/quantifier. */
bool bw_prepare_quantifiers(bw_propagator *propagator);
void bw_release_quantifiers(bw_propagator *propagator);

static inline bool bw_propagator_init(bw_propagator *propagator, const bw_problem *problem)
{
    return bw_propagator_init_nested(propagator, problem, 1);
}

/* The boxes hold whatever their last user left in them. */
static inline bw_box **bw_borrow_boxes(bw_propagator *p, int count)
{
    p->spare += count;
    return p->spare - count;
}

/* Gives back these boxes, and all that were borrowed after them. */
static inline void bw_return_boxes(bw_propagator *p, bw_box **boxes) { p->spare = boxes; }

static inline bw_frame *bw_enter_frame(bw_propagator *p)
{
    bw_frame *frame = p->next_frame++;
    frame->spare_at_entry = p->spare;
    p->outputs = frame->outputs;
    return frame;
}

/* Also gives back the boxes that were borrowed in the frame. */
static inline void bw_leave_frame(bw_propagator *p)
{
    const bw_frame *frame = --p->next_frame;
    p->spare = frame->spare_at_entry;
    p->outputs = (frame == p->frames ? frame : frame - 1)->outputs;
}

/* Enters a frame, and finds in it what binds in these boxes. */
static inline const bw_binding *bw_enter_binding(bw_propagator *p, bw_box *const *boxes,
                                                 bw_lanes lanes)
{
    bw_binding *binding = &bw_enter_frame(p)->binding;
    bw_find_binding(binding, p->problem, boxes, lanes);
    return binding;
}

bw_lanes bw_lanes_with_open_choice(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

/* A large tape has no room for the outputs of a whole batch. This moves as many boxes as fit from
 * `waiting` to `group`, with their lanes, and returns how many. */
int bw_next_group(const bw_propagator *propagator, bw_box *const *boxes, bw_lanes *waiting,
                  bw_box **group, int *lanes);

/* Whether to give up. `work` is what is about to be done, roughly in operations on intervals or
 * rows of numbers. */
static inline bool bw_is_interrupted(bw_propagator *p, size_t work)
{
    enum { WORK_BETWEEN_QUESTIONS = 1 << 12 };
    if (p->interrupt.is_due && (p->work += work) >= WORK_BETWEEN_QUESTIONS) {
        p->work = 0;
        p->was_interrupted = p->was_interrupted || bw_is_due(&p->interrupt);
    }
    return p->was_interrupted;
}

#endif
