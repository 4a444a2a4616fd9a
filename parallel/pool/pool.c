#include "parallel/pool/pool.h"

#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

bool bw_pool_init(bw_pool *pool, int workers, int cpus)
{
    *pool = (bw_pool){bw_allocate((size_t)workers, sizeof(bw_deque)), workers, workers > cpus,
                      .crowding = (workers + cpus - 1) / cpus};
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

/* A short deque holds small boxes, and is often another thief's. Neighbours that robbed each other
 * of those would spend their time on stealing, while the large boxes lay further off. */
static bw_deque *choose_victim(bw_pool *pool, const int *victims, int64_t enough)
{
    bw_deque *fullest = NULL;
    int64_t most = 0;
    for (int i = 0; i < pool->workers - 1 && most < enough; i++) {
        const int64_t size = bw_deque_size(&pool->deques[victims[i]]);
        fullest = size > most ? &pool->deques[victims[i]] : fullest;
        most = size > most ? size : most;
    }
    return fullest;
}

int bw_pool_steal(bw_pool *pool, const int *victims, bw_box **boxes, int most)
{
    bw_deque *victim = choose_victim(pool, victims, (int64_t)BW_BATCHES_TO_SPARE * most);
    const int64_t half = victim ? (bw_deque_size(victim) + 1) / 2 : 0;
    int count = 0;
    while (count < most && count < half && (boxes[count] = bw_deque_thief_steal(victim)))
        count++;
    return count;
}

bool bw_pool_seems_empty(bw_pool *pool)
{
    for (int i = 0; i < pool->workers; i++)
        if (bw_deque_size(&pool->deques[i]))
            return false;
    return true;
}

/* The more workers share a CPU, the longer they sleep, so that all their waking costs little. The
 * first worker also answers other ranks. */
void bw_pool_back_off(bw_pool *pool, int worker, unsigned rounds)
{
    enum {
        YIELDS = 200,
        FIRST_NAP_NS = 20000,
        DOUBLINGS = 4,
        MOST_CROWDING = 256,
        FIRST_WORKERS = 16
    };
    const unsigned yields = pool->is_crowded ? 0 : YIELDS;
    if (rounds < yields) {
        sched_yield();
        return;
    }
    const long most = worker ? MOST_CROWDING : FIRST_WORKERS,
               first = FIRST_NAP_NS * (pool->crowding < most ? pool->crowding : most);
    const struct timespec nap = {
        0, first << (rounds - yields < DOUBLINGS ? rounds - yields : DOUBLINGS)};
    syscall(SYS_futex, &pool->wants_pause, FUTEX_WAIT_PRIVATE, 0, &nap, NULL, 0);
}

void bw_pool_call_pause(bw_pool *pool)
{
    if (!atomic_exchange(&pool->wants_pause, 1) && pool->workers > 1)
        syscall(SYS_futex, &pool->wants_pause, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}
