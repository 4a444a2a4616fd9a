/* The pool of boxes: one deque a worker, and stealing between them. */
#ifndef BW_POOL_H
#define BW_POOL_H

#include "parallel/pool/deque.h"

typedef struct {
    bw_deque *deques;
    int workers;
    bool is_crowded;         /* workers outnumber CPUs, so waiting must not spin */
    int crowding;            /* workers for each CPU, rounded up */
    _Atomic int wants_pause; /* an int, for the system to wait on */
    /* Workers that hold no box and found none. Only a worker with a box can add one, so the
     * pool is empty for good once all that are running count here. */
    alignas(BW_CACHE_LINE) _Atomic int idle;
} bw_pool;

bool bw_pool_init(bw_pool *pool, int workers, int cpus);
void bw_pool_free(bw_pool *pool);

/* Takes up to `most` of the worker's own boxes, and returns how many. */
int bw_pool_take_own(bw_pool *pool, int worker, bool is_oldest_first, bw_box **boxes, int most);

enum { BW_BATCHES_TO_SPARE = 8 };

/* Takes up to `most` boxes from the older half of a deque: the first of `victims`, the other
 * workers, that has BW_BATCHES_TO_SPARE times as many, or else the fullest. Returns how many, which
 * is 0 also after a lost race. */
int bw_pool_steal(bw_pool *pool, const int *victims, bw_box **boxes, int most);

bool bw_pool_seems_empty(bw_pool *pool);

/* Waits a little: longer the more `rounds` a worker has already waited, but not past a call for a
 * pause. */
void bw_pool_back_off(bw_pool *pool, int worker, unsigned rounds);

/* Sets `wants_pause`, and wakes those that sleep. Safe in a signal handler. */
void bw_pool_call_pause(bw_pool *pool);

#endif
