/* What the boxes of a batch must still satisfy: the comparisons that bind, and the open choices
 * that are under no other open one (core/problem/logic.h). A point of a box is a solution exactly
 * if it satisfies all of these.
 *
 * The boxes keep their bits by box. This turns them into sets of lanes, as the kernel
 * takes them. */
#ifndef BW_BINDING_H
#define BW_BINDING_H

#include "core/problem/problem.h"

typedef struct {
    bw_lanes *binds; /* by comparison */
    bw_lanes *open;  /* by branch */
    /* In rising order, the comparisons that are live in some lane, and the choices that are open in
     * some. Walking these lists costs nothing for what is dead in all the boxes. */
    bw_indices live, open_choices;
} bw_binding;

/* On failure the binding must still be freed. */
bool bw_binding_init(bw_binding *binding, const bw_problem *problem);
void bw_binding_free(bw_binding *binding);

void bw_find_binding(bw_binding *binding, const bw_problem *problem, bw_box *const *boxes,
                     bw_lanes lanes);

/* The first entry of `live` that is not before the branch. */
const uint32_t *bw_first_live(const bw_binding *binding, const bw_branch *branch);

static inline const uint32_t *bw_past_live(const bw_binding *binding)
{
    return binding->live.at + binding->live.count;
}

#endif
