#include "parallel/pool.h"

#include <sched.h>
#include <stdlib.h>
#include <time.h>

bool bw_pool_init(bw_pool *pool, int workers, int cpus)
{
    *pool = (bw_pool){bw_allocate((size_t)workers, sizeof(bw_deque)), workers, workers > cpus, 0};
    return pool->deques != NULL;
}

void bw_pool_free(bw_pool *pool)
{
    for (int i = 0; pool->deques && i < pool->workers; i++)
        bw_deque_free(&pool->deques[i]);
    free(pool->deques);
    pool->deques = NULL;
}

int bw_pool_take_own(bw_pool *pool, int worker, bool is_oldest_first, bw_box **boxes, int most)
{
    bw_deque *own = &pool->deques[worker];
    int64_t size = bw_deque_size(own);
    /* Leave half for a worker that has nothing, if it has a CPU to run on. */
    if (size < 2 * (int64_t)most && !pool->is_crowded &&
        atomic_load_explicit(&pool->idle, memory_order_relaxed))
        most = (int)(size + 1) / 2;
    return size == 0         ? 0
           : is_oldest_first ? bw_deque_owner_pop_oldest(own, boxes, most)
                             : bw_deque_owner_pop_newest(own, boxes, most);
}

bw_box *bw_pool_steal(bw_pool *pool, const int *victims)
{
    bw_box *box = NULL;
    for (int i = 0; !box && i < pool->workers - 1; i++)
        box = bw_deque_thief_steal(&pool->deques[victims[i]]);
    return box;
}

bool bw_pool_seems_empty(bw_pool *pool)
{
    for (int i = 0; i < pool->workers; i++)
        if (bw_deque_size(&pool->deques[i]))
            return false;
    return true;
}

void bw_pool_back_off(const bw_pool *pool, unsigned rounds)
{
    enum { YIELDS = 200, FIRST_NAP_NS = 20000 };
    unsigned yields = pool->is_crowded ? 0 : YIELDS, most_doublings = pool->is_crowded ? 8 : 4;
    if (rounds < yields) {
        sched_yield();
        return;
    }
    unsigned doublings = rounds - yields < most_doublings ? rounds - yields : most_doublings;
    nanosleep(&(struct timespec){0, (long)FIRST_NAP_NS << doublings}, NULL);
}
