#include "parallel/pool/pooled.h"

#include <stdlib.h>

static bw_pool *pool_of(bw_frontier *f) { return &((bw_pooled_frontier *)f)->pool; }

bool bw_pooled_init(bw_frontier *f)
{
    return bw_pool_init(pool_of(f), (int)f->search->plan.threads);
}

void bw_pooled_free(bw_frontier *f) { bw_pool_free(pool_of(f)); }

bool bw_pooled_local_init(bw_pooled_local *l, bw_pool *pool, bw_worker *w)
{
    l->deque = &pool->deques[w->index];
    l->victims = bw_allocate(w->search->plan.threads, sizeof *l->victims);
    if (l->victims)
        bw_placement_neighbours(&w->search->placement, w->index, l->victims);
    return l->victims != NULL;
}

bool bw_pooled_init_local(bw_frontier *f, bw_worker *w, void *local)
{
    return bw_pooled_local_init(local, pool_of(f), w);
}

void bw_pooled_free_local(bw_frontier *f, void *local)
{
    (void)f;
    free(((bw_pooled_local *)local)->victims);
}

int bw_pooled_take_from(bw_worker *w, bw_pool *pool, bool is_oldest_first, bw_box **boxes, int most)
{
    const bw_pooled_local *l = bw_local_state(w);
    bw_deque *deque = &pool->deques[w->index];
    const int64_t size = bw_deque_size(deque);
    /* Leave half for a worker that has nothing. */
    const int own =
        size < 2 * (int64_t)most && bw_is_cpu_idle(&w->search->idlers) ? (int)(size + 1) / 2 : most;
    const int count = size == 0         ? 0
                      : is_oldest_first ? bw_deque_owner_pop_oldest(deque, boxes, own)
                                        : bw_deque_owner_pop_newest(deque, boxes, own);
    if (count)
        return count;
    const int stolen = bw_pool_steal(pool, l->victims, boxes, most);
    w->meter.steals += (uint64_t)stolen;
    return stolen;
}

int bw_pooled_take(bw_worker *w, bool is_oldest_first, bw_box **boxes, int most)
{
    return bw_pooled_take_from(w, pool_of(w->search->frontier), is_oldest_first, boxes, most);
}

bool bw_pooled_seems_empty(bw_frontier *f) { return bw_pool_seems_empty(pool_of(f)); }

bool bw_pooled_add(bw_frontier *f, int worker, const bw_ranked *entries, size_t count)
{
    bw_deque *deque = &pool_of(f)->deques[worker];
    if (!bw_deque_owner_reserve(deque, &f->search->budget, count))
        return false;
    for (size_t i = 0; i < count; i++)
        bw_deque_owner_push(deque, &entries[i].box, 1);
    return true;
}

uint64_t bw_pooled_count(bw_frontier *f) { return bw_pool_count(pool_of(f)); }

typedef struct {
    bw_entry_visitor *visit;
    void *context;
} unranked;

static void visit_unranked(void *context, const bw_box *box)
{
    const unranked *u = context;
    u->visit(u->context, (bw_ranked){INFINITY, (bw_box *)box});
}

void bw_pooled_visit_in(bw_pool *pool, int part, int parts, bw_entry_visitor *visit, void *context)
{
    for (int i = part; i < pool->workers; i += parts)
        bw_deque_paused_visit(&pool->deques[i], bw_deque_paused_range(&pool->deques[i]),
                              visit_unranked, &(unranked){visit, context});
}

void bw_pooled_visit(bw_frontier *f, int part, int parts, bw_entry_visitor *visit, void *context)
{
    bw_pooled_visit_in(pool_of(f), part, parts, visit, context);
}

/* What is kept goes round the deque, and so stays in order. A long deque gives its oldest. */
int64_t bw_pooled_give_from(bw_pool *pool, int running, int64_t room, bw_entry_visitor *take,
                            void *context)
{
    const int64_t share = room / running + 1;
    bool gives = true;
    for (int i = 0; i < running; i++) {
        bw_deque *deque = &pool->deques[i];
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
    return room;
}

void bw_pooled_give_away(bw_frontier *f, int64_t most, bw_entry_visitor *take, void *context)
{
    bw_pooled_give_from(pool_of(f), f->search->running, most, take, context);
}
