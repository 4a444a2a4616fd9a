/* The pool of boxes: one deque a worker, and stealing between them. */
#ifndef BW_POOL_H
#define BW_POOL_H

#include "parallel/pool/deque.h"

typedef struct {
    bw_deque *deques;
    int workers;
} bw_pool;

bool bw_pool_init(bw_pool *pool, int workers);
void bw_pool_free(bw_pool *pool);

/* Hints, unless no thread changes the pool. */
bool bw_pool_seems_empty(bw_pool *pool);
uint64_t bw_pool_count(bw_pool *pool);

enum { BW_BATCHES_TO_SPARE = 8 };

/* Takes up to `most` boxes from the older half of a deque: the first of `victims`, the other
 * workers, that has BW_BATCHES_TO_SPARE times as many, or else the fullest. Returns how many, which
 * is 0 also after a lost race. */
int bw_pool_steal(bw_pool *pool, const int *victims, bw_box **boxes, int most);

#endif
