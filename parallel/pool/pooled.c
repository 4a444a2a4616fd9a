#include "parallel/pool/pooled.h"

#include <stdlib.h>

static bw_pool *pool_of(bw_frontier *f) { return &((bw_pooled_frontier *)f)->pool; }

bool bw_pooled_init(bw_frontier *f)
{
    return bw_pool_init(pool_of(f), (int)f->search->plan.threads);
}

void bw_pooled_free(bw_frontier *f) { bw_pool_free(pool_of(f)); }

bool bw_pooled_init_local(bw_frontier *f, bw_worker *w, void *local)
{
    bw_pooled_local *l = local;
    l->deque = &pool_of(f)->deques[w->index];
    l->victims = bw_allocate(f->search->plan.threads, sizeof *l->victims);
    if (l->victims)
        bw_placement_neighbours(&f->search->placement, w->index, l->victims);
    return l->victims != NULL;
}

void bw_pooled_free_local(bw_frontier *f, void *local)
{
    (void)f;
    free(((bw_pooled_local *)local)->victims);
}

int bw_pooled_take(bw_worker *w, bool is_oldest_first, bw_box **boxes, int most)
{
    const bw_pooled_local *l = bw_local_state(w);
    const int64_t size = bw_deque_size(l->deque);
    /* Leave half for a worker that has nothing. */
    const int own =
        size < 2 * (int64_t)most && bw_is_cpu_idle(&w->search->idlers) ? (int)(size + 1) / 2 : most;
    const int count = size == 0         ? 0
                      : is_oldest_first ? bw_deque_owner_pop_oldest(l->deque, boxes, own)
                                        : bw_deque_owner_pop_newest(l->deque, boxes, own);
    if (count)
        return count;
    const int stolen = bw_pool_steal(pool_of(w->search->frontier), l->victims, boxes, most);
    w->meter.steals += (uint64_t)stolen;
    return stolen;
}

bool bw_pooled_seems_empty(bw_frontier *f)
{
    for (int i = 0; i < pool_of(f)->workers; i++)
        if (bw_deque_size(&pool_of(f)->deques[i]))
            return false;
    return true;
}

bool bw_pooled_add(bw_frontier *f, int worker, const bw_ranked *entries, size_t count)
{
    bw_deque *deque = &pool_of(f)->deques[worker];
    if (!bw_deque_owner_reserve(deque, &f->search->budget, count))
        return false;
    for (size_t i = 0; i < count; i++)
        bw_deque_owner_push(deque, &entries[i].box, 1);
    return true;
}

uint64_t bw_pooled_count(bw_frontier *f)
{
    uint64_t count = 0;
    for (int i = 0; i < pool_of(f)->workers; i++)
        count += (uint64_t)bw_deque_size(&pool_of(f)->deques[i]);
    return count;
}

void bw_pooled_visit(bw_frontier *f, int part, int parts, bw_entry_visitor *visit, void *context)
{
    for (int i = part; i < pool_of(f)->workers; i += parts) {
        bw_deque *deque = &pool_of(f)->deques[i];
        for (int64_t k = 0, size = bw_deque_size(deque); k < size; k++)
            visit(context, (bw_ranked){INFINITY, bw_deque_paused_peek(deque, k)});
    }
}

/* What is kept goes round the deque, and so stays in order. A long deque gives its oldest. */
void bw_pooled_give_away(bw_frontier *f, int64_t room, bw_entry_visitor *take, void *context)
{
    const int64_t share = room / f->search->running + 1;
    bool gives = true;
    for (int i = 0; i < f->search->running; i++) {
        bw_deque *deque = &pool_of(f)->deques[i];
        const int64_t size = bw_deque_size(deque), most = share < room ? share : room;
        const bool is_long = size > 2 * most;
        for (int64_t left = is_long ? most : size; left > 0; left--) {
            bw_box *box;
            bw_deque_owner_pop_oldest(deque, &box, 1);
            gives = is_long || !gives;
            room -= gives;
            if (gives)
                take(context, (bw_ranked){INFINITY, box});
            else
                bw_deque_owner_push(deque, &box, 1);
        }
    }
}
