#include "parallel/coordinator/ranked.h"

enum { OWN_LISTS = BW_MAX_DIVES + 1 };

bool bw_ranked_init(bw_frontier *f)
{
    bw_search *search = f->search;
    return bw_coordinator_init(bw_coordinator_of(f), &search->task.problem->shape, &search->budget,
                               (int)search->plan.threads, 1);
}

void bw_ranked_free(bw_frontier *f) { bw_coordinator_free(bw_coordinator_of(f)); }

bool bw_ranked_init_local(bw_frontier *f, bw_worker *w, void *local)
{
    ((bw_ranked_local *)local)->view = bw_whole_view((int)f->search->plan.threads, w->index);
    return true;
}

void bw_ranked_free_local(bw_frontier *f, void *local)
{
    for (int i = 0; i < OWN_LISTS; i++)
        bw_ranking_free(&((bw_ranked_local *)local)->lists[i], &f->search->budget);
}

bool bw_ranked_seems_empty(bw_frontier *f)
{
    return bw_coordinator_seems_empty(bw_coordinator_of(f));
}

bool bw_ranked_add(bw_frontier *f, int worker, const bw_ranked *entries, size_t count)
{
    return bw_coordinator_give(bw_coordinator_of(f), worker, entries, count);
}

/* The coordinator's heaps, then each worker's lists. NULL past the last. */
static const bw_ranking *ranking_at(bw_frontier *f, int index)
{
    const bw_coordinator *c = bw_coordinator_of(f);
    if (index < c->shard_count)
        return &c->shards[index].heap;
    index -= c->shard_count;
    const bw_ranked_local *local =
        index / OWN_LISTS < f->search->running ? f->locals[index / OWN_LISTS] : NULL;
    return local ? &local->lists[index % OWN_LISTS] : NULL;
}

uint64_t bw_ranked_count(bw_frontier *f)
{
    uint64_t count = 0;
    for (int i = 0; ranking_at(f, i); i++)
        count += ranking_at(f, i)->count;
    return count;
}

void bw_ranked_visit(bw_frontier *f, int part, int parts, bw_entry_visitor *visit, void *context)
{
    enum { PREFETCH = 16 };
    const bw_ranking *ranking;
    for (int i = 0; (ranking = ranking_at(f, i)); i++) {
        const size_t end = ranking->count * (size_t)(part + 1) / (size_t)parts;
        for (size_t k = ranking->count * (size_t)part / (size_t)parts; k < end; k++) {
            if (k + PREFETCH < end)
                __builtin_prefetch(ranking->at[k + PREFETCH].box);
            visit(context, ranking->at[k]);
        }
    }
}

/* A box that the list has no memory to take back goes too. */
void bw_ranked_give_away(bw_frontier *f, int64_t most, bw_entry_visitor *take, void *context)
{
    bw_ranked best[128];
    int64_t count = 0;
    while (count < (int64_t)BW_COUNT(best) && count < most &&
           (best[count] = bw_coordinator_pop(bw_coordinator_of(f), 0)).box)
        count++;
    for (int64_t i = 0; i < count; i++)
        if (i % 2 || !bw_ranked_add(f, (int)(i / 2 % f->search->running), &best[i], 1))
            take(context, best[i]);
}

/* A narrow view counts on each heap's owner to serve it, which one without a CPU cannot. */
void bw_ranked_turn_view(bw_worker *w)
{
    if (!w->search->idlers.is_crowded)
        bw_view_turn(&((bw_ranked_local *)bw_local_state(w))->view);
}

bw_ranked bw_ranked_pop(bw_worker *w)
{
    const double began = bw_now();
    bw_ranked_local *local = bw_local_state(w);
    const bw_ranked first =
        bw_coordinator_pop_in_view(bw_coordinator_of(w->search->frontier), &local->view);
    if (first.box)
        bw_ranked_turn_view(w);
    bw_charge(&w->meter.coordinator, began);
    return first;
}

bool bw_ranked_try_hand_back(bw_worker *w, bw_ranking *list, size_t count)
{
    if (!count)
        return true;
    const double began = bw_now();
    const bool has_room = bw_ranked_add(w->search->frontier, w->index, list->at, count);
    bw_charge(&w->meter.coordinator, began);
    if (has_room) {
        list->count -= count;
        memmove(list->at, list->at + count, list->count * sizeof *list->at);
    }
    return has_room;
}

void bw_ranked_hand_back(bw_worker *w, bw_ranking *list, size_t count)
{
    if (!bw_ranked_try_hand_back(w, list, count))
        bw_search_stop(w->search, BW_MEMORY_LIMIT);
}
