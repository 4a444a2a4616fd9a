#include "parallel/pool/deque.h"

#include <stdlib.h>

/* The ordering sits on the atomic operations, where ThreadSanitizer can see it, not in fences. */

struct bw_ring {
    int64_t mask;
    struct bw_ring *outgrown; /* kept, since a slow thief may still read it */
    _Atomic(bw_box *) items[];
};

static bw_box *item(struct bw_ring *ring, int64_t index)
{
    return atomic_load_explicit(&ring->items[index & ring->mask], memory_order_relaxed);
}

static void set_item(struct bw_ring *ring, int64_t index, bw_box *box)
{
    atomic_store_explicit(&ring->items[index & ring->mask], box, memory_order_relaxed);
}

static int copy_out(bw_deque *deque, int64_t first, int64_t end, bw_box **boxes)
{
    struct bw_ring *ring = atomic_load_explicit(&deque->ring, memory_order_relaxed);
    for (int64_t i = first; i < end; i++)
        boxes[i - first] = item(ring, i);
    return (int)(end - first);
}

void bw_deque_free(bw_deque *deque)
{
    for (struct bw_ring *ring = atomic_exchange(&deque->ring, NULL), *next; ring; ring = next) {
        next = ring->outgrown;
        free(ring);
    }
}

bool bw_deque_owner_reserve(bw_deque *deque, bw_budget *budget, size_t count)
{
    struct bw_ring *old = atomic_load_explicit(&deque->ring, memory_order_relaxed);
    int64_t top = atomic_load_explicit(&deque->top, memory_order_acquire);
    int64_t bottom = atomic_load_explicit(&deque->bottom, memory_order_relaxed);
    int64_t needed = bottom - top + (int64_t)count, size = old ? old->mask + 1 : 16;
    if (old && needed <= size)
        return true;
    while (size < needed)
        size *= 2;
    struct bw_ring *ring =
        bw_budget_allocate(budget, sizeof *ring + (size_t)size * sizeof *ring->items);
    if (!ring)
        return false;
    ring->mask = size - 1;
    ring->outgrown = old;
    for (int64_t i = top; old && i < bottom; i++)
        set_item(ring, i, item(old, i));
    atomic_store_explicit(&deque->ring, ring, memory_order_release);
    return true;
}

void bw_deque_owner_push(bw_deque *deque, bw_box *const *boxes, int count)
{
    struct bw_ring *ring = atomic_load_explicit(&deque->ring, memory_order_relaxed);
    int64_t bottom = atomic_load_explicit(&deque->bottom, memory_order_relaxed);
    for (int i = 0; i < count; i++)
        set_item(ring, bottom + i, boxes[i]);
    atomic_store_explicit(&deque->bottom, bottom + count, memory_order_release);
}

/* Once `bottom` is lowered to `first`, a thief can only take the item at a `top` that it read
 * before. So if top < first, all from `first` up is the owner's. Otherwise the owner races for
 * all that is left, by the same compare-and-swap as the thieves. */
int bw_deque_owner_pop_newest(bw_deque *deque, bw_box **boxes, int most)
{
    int64_t end = atomic_load_explicit(&deque->bottom, memory_order_relaxed), first = end - most;
    deque->low_water = first < deque->low_water ? first : deque->low_water;
    atomic_store(&deque->bottom, first);
    int64_t top = atomic_load(&deque->top);
    if (top < first)
        return copy_out(deque, first, end, boxes);
    while (top < end && !atomic_compare_exchange_weak(&deque->top, &top, end)) {
    }
    atomic_store_explicit(&deque->bottom, end, memory_order_release);
    return copy_out(deque, top, end, boxes);
}

/* Only the owner writes items, so it may read them after it has won them. */
int bw_deque_owner_pop_oldest(bw_deque *deque, bw_box **boxes, int most)
{
    int64_t bottom = atomic_load_explicit(&deque->bottom, memory_order_relaxed);
    int64_t top = atomic_load(&deque->top), end;
    do
        end = top + most < bottom ? top + most : bottom;
    while (top < end && !atomic_compare_exchange_weak(&deque->top, &top, end));
    return copy_out(deque, top, end, boxes);
}

bw_box *bw_deque_thief_steal(bw_deque *deque)
{
    int64_t top = atomic_load(&deque->top);
    if (top >= atomic_load(&deque->bottom))
        return NULL;
    bw_box *box = item(atomic_load_explicit(&deque->ring, memory_order_acquire), top);
    return atomic_compare_exchange_strong(&deque->top, &top, top + 1) ? box : NULL;
}

bw_deque_range bw_deque_paused_range(bw_deque *deque)
{
    return (bw_deque_range){atomic_load(&deque->top), atomic_load(&deque->bottom)};
}

bw_deque_range bw_deque_paused_unchanged(bw_deque *deque)
{
    const bw_deque_range unchanged = {atomic_load(&deque->top), deque->low_water};
    deque->low_water = atomic_load(&deque->bottom);
    return unchanged;
}

void bw_deque_paused_visit(bw_deque *deque, bw_deque_range range, bw_box_visitor *visit,
                           void *context)
{
    enum { AHEAD = 16 };
    struct bw_ring *ring = atomic_load(&deque->ring);
    for (int64_t k = range.first; k < range.past; k++) {
        /* A stop waits for this, and a large frontier is in no cache. */
        const bw_box *later = item(ring, k + AHEAD < range.past ? k + AHEAD : k);
        __builtin_prefetch(later);
        __builtin_prefetch((const char *)later + BW_CACHE_LINE);
        visit(context, item(ring, k));
    }
}
