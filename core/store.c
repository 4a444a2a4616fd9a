#include "core/store.h"

#include <stdlib.h>

void *bw_budget_allocate(bw_budget *budget, size_t bytes)
{
    size_t used = atomic_fetch_add_explicit(&budget->used, bytes, memory_order_relaxed) + bytes;
    void *memory = used <= budget->limit ? bw_allocate(bytes, 1) : NULL;
    if (!memory)
        bw_budget_release(budget, NULL, bytes);
    return memory;
}

void bw_budget_release(bw_budget *budget, void *memory, size_t bytes)
{
    free(memory);
    atomic_fetch_sub_explicit(&budget->used, bytes, memory_order_relaxed);
}

void bw_store_init(bw_store *store, const bw_shape *shape, bw_budget *budget)
{
    /* Whole cache lines, since a stolen box stays with its thief, among its victim's boxes. */
    size_t lines = (shape->bytes + BW_CACHE_LINE - 1) / BW_CACHE_LINE;
    *store = (bw_store){budget, .stride = lines * BW_CACHE_LINE};
}

bool bw_store_grow(bw_store *store, size_t count)
{
    enum { SLAB_BYTES = 1 << 16 };
    if (count < SLAB_BYTES / store->stride)
        count = SLAB_BYTES / store->stride;
    char *slab = BW_RESERVE(store->slabs, 1)
                     ? bw_budget_allocate(store->budget, count * store->stride)
                     : NULL;
    if (!slab)
        return false;
    store->slabs.at[store->slabs.count++] = slab;
    while (count--)
        bw_store_release(store, (bw_box *)(slab + count * store->stride));
    return true;
}

void bw_store_free(bw_store *store)
{
    for (size_t i = 0; i < store->slabs.count; i++)
        free(store->slabs.at[i]);
    free(store->slabs.at);
    *store = (bw_store){0};
}
