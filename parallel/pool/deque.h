/* A lock-free work-stealing deque of boxes, after Chase and Lev (2005), whose owner moves a whole
 * batch for the price of one synchronisation. A name says who may call it. */
#ifndef BW_DEQUE_H
#define BW_DEQUE_H

#include <stdalign.h>

#include "core/problem/store.h"

typedef struct {
    alignas(BW_CACHE_LINE) _Atomic int64_t top; /* the oldest item; only rises */
    alignas(BW_CACHE_LINE) _Atomic int64_t bottom;
    _Atomic(struct bw_ring *) ring;
    int64_t low_water; /* the owner's: the least `bottom` since bw_deque_paused_unchanged */
} bw_deque;            /* all zeros is an empty one */

void bw_deque_free(bw_deque *deque);

/* A hint, unless no thread changes the deque. */
static inline int64_t bw_deque_size(bw_deque *deque)
{
    int64_t top = atomic_load_explicit(&deque->top, memory_order_relaxed);
    int64_t size = atomic_load_explicit(&deque->bottom, memory_order_relaxed) - top;
    return size > 0 ? size : 0;
}

bool bw_deque_owner_reserve(bw_deque *deque, bw_budget *budget, size_t count);
/* Room must have been reserved. */
void bw_deque_owner_push(bw_deque *deque, bw_box *const *boxes, int count);
/* These take up to `most` boxes, oldest first, and return how many. */
int bw_deque_owner_pop_newest(bw_deque *deque, bw_box **boxes, int most);
int bw_deque_owner_pop_oldest(bw_deque *deque, bw_box **boxes, int most);

/* The oldest box, or NULL if there is none or another thread won it. */
bw_box *bw_deque_thief_steal(bw_deque *deque);

/* The rest are for when no thread changes the deque. A box keeps its place while it waits, and the
 * places rise from the oldest box to the newest. */
typedef struct {
    int64_t first, past;
} bw_deque_range;

bw_deque_range bw_deque_paused_range(bw_deque *deque);
/* The places whose boxes have waited since the last call. It starts where the whole range does. */
bw_deque_range bw_deque_paused_unchanged(bw_deque *deque);
void bw_deque_paused_visit(bw_deque *deque, bw_deque_range range, bw_box_visitor *visit,
                           void *context);

#endif
