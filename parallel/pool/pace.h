/* The size of a worker's batches. A pause waits for the slowest batch, so a batch should take a few
 * hundredths of a second at most. Its size changes no result. */
#ifndef BW_PACE_H
#define BW_PACE_H

#include "parallel/pool/deque.h"
#include "parallel/worker.h"

typedef struct {
    int batch;    /* starts at 1 */
    double began; /* the batch in hand */
} bw_pace;

/* Before a batch: makes room for all that it can turn into, in the worker's store and in this
 * deque, after so many splits of each box. Returns how many boxes it may take, or 0 after it has
 * stopped the search. */
static inline int bw_begin_batch(bw_worker *w, bw_pace *pace, bw_deque *deque, int splits)
{
    const size_t offspring =
        (size_t)splits * (size_t)bw_most_children(&w->examiner) + BW_MAX_PIECES;
    pace->began = bw_coarse_now();
    for (int most = pace->batch; most > 0; most /= 2)
        if (bw_store_reserve(&w->store, (size_t)most * offspring) &&
            bw_deque_owner_reserve(deque, &w->search->budget, (size_t)most * offspring))
            return most;
    bw_search_stop(w->search, BW_MEMORY_LIMIT);
    return 0;
}

static inline void bw_end_batch(const bw_worker *w, bw_pace *pace, int taken)
{
    const int most = (int)w->search->plan.batch;
    const double seconds = bw_coarse_now() - pace->began;
    if (seconds > 0.05)
        pace->batch = taken / 4 + 1;
    else if (seconds < 0.02 && taken == pace->batch)
        pace->batch = 2 * taken < most ? 2 * taken : most;
}

#endif
