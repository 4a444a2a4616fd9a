/* The frontier of depth-first and breadth-first search. Each worker has a deque of the pool, and
 * splits its open boxes at once. When its deque is empty, it steals from another's. */
#include "parallel/frontier/work_stealing.h"

static bool suits(const bw_search *search)
{
    (void)search;
    return true;
}

bool bw_stealing_init_local(bw_frontier *f, bw_worker *w, void *state)
{
    ((bw_stealing_local *)state)->pace.batch = 1;
    return bw_pooled_init_local(f, w, state);
}

bool bw_stealing_pop(bw_worker *w, bw_batch *batch)
{
    bw_search *search = w->search;
    bw_stealing_local *l = bw_local_state(w);
    const int most = bw_begin_batch(w, &l->pace, l->base.deque, 1);
    if (!most)
        return false;
    const bool is_breadth_first =
        search->plan.order == BW_ORDER_BFS && !bw_budget_is_tight(&search->budget);
    batch->taken = bw_pooled_take(w, is_breadth_first, batch->boxes, most);
    return batch->taken > 0;
}

void bw_stealing_push(bw_worker *w, const bw_batch *batch)
{
    bw_stealing_local *l = bw_local_state(w);
    bw_box *boxes[BW_BATCH * (BW_MAX_CHILDREN + BW_MAX_PIECES)];
    const int count = bw_split_open_boxes(w, batch->boxes, batch->count, boxes);
    bw_deque_owner_push(l->base.deque, boxes, count);
    bw_end_batch(w, &l->pace, batch->taken);
}

const bw_frontier_kind bw_work_stealing_frontier = {
    BW_POOLED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(bw_pooled_frontier),
    .local_bytes = sizeof(bw_stealing_local),
    .init = bw_pooled_init,
    .free = bw_pooled_free,
    .init_local = bw_stealing_init_local,
    .free_local = bw_pooled_free_local,
    .pop = bw_stealing_pop,
    .push = bw_stealing_push,
};
