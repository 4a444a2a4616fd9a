#include "core/contract/propagator.h"

#include <stdlib.h>

enum {
    FRAMES_A_LEVEL = 2,
    SINGLE_BOXES = 5,     /* that proofs and local searches hold beside a batch */
    BATCHES_A_CHOICE = 2, /* what one alternative leaves, and the hull of that over all */
    OUTPUT_BYTES = 1 << 18,
    FEWEST_OUTPUT_LANES = 4
};

static bool frame_init(bw_frame *frame, const bw_problem *problem, size_t output_lanes)
{
    frame->stale = bw_allocate_lazily(problem->shape.comparisons, sizeof *frame->stale);
    frame->shrunk = bw_allocate_lazily(problem->most_slots, sizeof *frame->shrunk);
    frame->outputs =
        bw_allocate_lazily(output_lanes * problem->most_outputs, sizeof *frame->outputs);
    return bw_binding_init(&frame->binding, problem) && frame->stale && frame->shrunk &&
           frame->outputs;
}

bool bw_propagator_init_nested(bw_propagator *p, const bw_problem *problem, size_t levels)
{
    const size_t fit = OUTPUT_BYTES / sizeof(bw_interval) / (problem->most_outputs + 1),
                 batches = 1 + (problem->bodies.count > 0) +
                           BATCHES_A_CHOICE * (size_t)problem->choice_depth;
    *p = (bw_propagator){problem, .frame_count = levels * FRAMES_A_LEVEL,
                         .output_lanes = fit > BW_BATCH              ? BW_BATCH
                                         : fit < FEWEST_OUTPUT_LANES ? FEWEST_OUTPUT_LANES
                                                                     : (int)fit};
    p->spare = p->boxes =
        bw_boxes_create(&problem->shape, levels * (batches * BW_BATCH + SINGLE_BOXES));
    /* A last frame of null pointers makes an overrun fault, before it can corrupt a proof. */
    p->next_frame = p->frames = bw_allocate(p->frame_count + 1, sizeof *p->frames);
    if (!p->boxes || !p->frames)
        return false;
    for (size_t i = 0; i < p->frame_count; i++)
        if (!frame_init(&p->frames[i], problem, (size_t)p->output_lanes))
            return false;
    p->outputs = p->frames->outputs;
    return bw_scratch_init(&p->scratch, problem->most_slots) &&
           (!problem->bodies.count || bw_prepare_quantifiers(p));
}

void bw_propagator_free(bw_propagator *p)
{
    for (size_t i = 0; p->frames && i < p->frame_count; i++) {
        bw_binding_free(&p->frames[i].binding);
        free(p->frames[i].stale);
        free(p->frames[i].shrunk);
        free(p->frames[i].outputs);
    }
    if (p->quantifiers)
        bw_release_quantifiers(p);
    free(p->frames);
    free(p->boxes);
    bw_scratch_free(&p->scratch);
    bw_walk_free(&p->walk);
}

bw_lanes bw_lanes_with_open_choice(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    if (!p->problem->choice_depth)
        return 0;
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    bw_lanes open = 0;
    for (size_t k = 0; k < binding->open_choices.count; k++)
        open |= binding->open[binding->open_choices.at[k]];
    bw_leave_frame(p);
    return open;
}

int bw_next_group(const bw_propagator *p, bw_box *const *boxes, bw_lanes *waiting, bw_box **group,
                  int *lanes)
{
    int count = 0;
    for (; count < p->output_lanes && *waiting; count++, *waiting &= *waiting - 1)
        group[count] = boxes[lanes[count] = __builtin_ctzll(*waiting)];
    return count;
}
