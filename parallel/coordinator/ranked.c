#include "parallel/coordinator/ranked.h"

#include "parallel/worker.h"

/* A narrow view counts on each heap's owner to serve it, which one without a CPU cannot. */
void bw_worker_turn_view(bw_worker *w)
{
    if (!w->search->pool.is_crowded)
        bw_view_turn(&w->view);
}

bw_ranked bw_worker_pop_ranked(bw_worker *w)
{
    const double began = bw_now();
    const bw_ranked first = bw_coordinator_pop_in_view(&w->search->coordinator, &w->view);
    if (first.box)
        bw_worker_turn_view(w);
    bw_charge(&w->meter.coordinator, began);
    return first;
}

bool bw_worker_give_ranked(bw_worker *w, const bw_ranked *entries, size_t count)
{
    const double began = bw_now();
    const bool has_room = bw_coordinator_give(&w->search->coordinator, w->index, entries, count);
    bw_charge(&w->meter.coordinator, began);
    return has_room;
}

void bw_worker_hand_back(bw_worker *w, bw_ranking *stack, size_t count)
{
    if (!count)
        return;
    if (!bw_worker_give_ranked(w, stack->at, count)) {
        bw_search_stop(w->search, BW_MEMORY_LIMIT);
        return;
    }
    stack->count -= count;
    memmove(stack->at, stack->at + count, stack->count * sizeof *stack->at);
}

void bw_wait_for_coordinator(bw_worker *w, unsigned rounds)
{
    const double began = bw_now();
    bw_search *search = w->search;
    bool is_last = atomic_fetch_add(&search->pool.idle, 1) + 1 == search->running;
    if (is_last && bw_coordinator_seems_empty(&search->coordinator))
        bw_search_pause(search);
    do
        bw_pool_back_off(&search->pool, w->index, rounds++);
    while (bw_coordinator_seems_empty(&search->coordinator) && !bw_search_is_pausing(search));
    atomic_fetch_sub(&search->pool.idle, 1);
    bw_charge(&w->meter.idle, began);
}
