/* A free list of boxes for one thread, which grows by slabs within the search's memory budget. A
 * box may be released to any thread's store, and lasts until the store that made it is freed. */
#ifndef BW_STORE_H
#define BW_STORE_H

#include <stdatomic.h>

#include "core/base/array.h"
#include "core/problem/box.h"

/* The memory that a search may take for what grows with it. Shared by its threads. */
typedef struct {
    _Atomic size_t used;
    size_t limit;
} bw_budget;

/* Books memory that the caller allocates; false if it would pass the limit. */
bool bw_budget_charge(bw_budget *budget, size_t bytes);
/* Zeroed memory, or NULL if the budget or the system has none. */
void *bw_budget_allocate(bw_budget *budget, size_t bytes);
void bw_budget_release(bw_budget *budget, void *memory, size_t bytes);

/* From here on, a search should keep its frontier small. */
static inline bool bw_budget_is_tight(bw_budget *budget)
{
    return atomic_load_explicit(&budget->used, memory_order_relaxed) > budget->limit / 4 * 3;
}

typedef struct {
    bw_budget *budget;
    size_t stride;
    bw_box *first_free; /* each free box starts with the address of the next */
    size_t free_count;
    BW_ARRAY(void *) slabs;
} bw_store;

void bw_store_init(bw_store *store, size_t item_bytes, bw_budget *budget);
void bw_store_free(bw_store *store);
bool bw_store_grow(bw_store *store, size_t count);

/* After this, `count` calls of bw_store_take cannot fail. */
static inline bool bw_store_reserve(bw_store *store, size_t count)
{
    return store->free_count >= count || bw_store_grow(store, count - store->free_count);
}

static inline bw_box *bw_store_take(bw_store *store)
{
    bw_box *box = store->first_free;
    memcpy(&store->first_free, box, sizeof(void *));
    store->free_count--;
    return box;
}

static inline bw_box *bw_store_clone(bw_store *store, const bw_shape *shape, const bw_box *box)
{
    bw_box *copy = bw_store_take(store);
    bw_box_copy(shape, copy, box);
    return copy;
}

static inline void bw_store_release(bw_store *store, bw_box *box)
{
    memcpy(box, &store->first_free, sizeof(void *));
    store->first_free = box;
    store->free_count++;
}

#endif
