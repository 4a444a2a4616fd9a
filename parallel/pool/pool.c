#include "parallel/pool/pool.h"

#include <stdlib.h>

bool bw_pool_init(bw_pool *pool, int workers)
{
    *pool = (bw_pool){bw_allocate((size_t)workers, sizeof(bw_deque)), workers};
    return pool->deques != NULL;
}

void bw_pool_free(bw_pool *pool)
{
    for (int i = 0; pool->deques && i < pool->workers; i++)
        bw_deque_free(&pool->deques[i]);
    free(pool->deques);
    pool->deques = NULL;
}

bool bw_pool_seems_empty(bw_pool *pool)
{
    for (int i = 0; i < pool->workers; i++)
        if (bw_deque_size(&pool->deques[i]))
            return false;
    return true;
}

uint64_t bw_pool_count(bw_pool *pool)
{
    uint64_t count = 0;
    for (int i = 0; i < pool->workers; i++)
        count += (uint64_t)bw_deque_size(&pool->deques[i]);
    return count;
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
