#include "core/problem/store.h"

#include <stdlib.h>

bool bw_budget_charge(bw_budget *budget, size_t bytes)
{
    bool fits = atomic_fetch_add_explicit(&budget->used, bytes, memory_order_relaxed) + bytes <=
                budget->limit;
    if (!fits)
        bw_budget_release(budget, NULL, bytes);
    return fits;
}

void *bw_budget_allocate(bw_budget *budget, size_t bytes)
{
    if (!bw_budget_charge(budget, bytes))
        return NULL;
    void *memory = bw_allocate(bytes, 1);
    if (!memory)
        bw_budget_release(budget, NULL, bytes);
    return memory;
}

void bw_budget_release(bw_budget *budget, void *memory, size_t bytes)
{
    free(memory);
    atomic_fetch_sub_explicit(&budget->used, bytes, memory_order_relaxed);
}

void bw_store_init(bw_store *store, size_t item_bytes, bw_budget *budget)
{
    /* Whole cache lines, since a stolen box stays with its thief, among its victim's boxes. */
    size_t lines = (item_bytes + BW_CACHE_LINE - 1) / BW_CACHE_LINE;
    *store = (bw_store){budget, .stride = lines * BW_CACHE_LINE};
}

bool bw_store_grow(bw_store *store, size_t count)
{
    enum { SLAB_BYTES = 1 << 16 };
    /* Slabs grow with the store, since growing the heap stalls every thread of the process. */
    size_t bytes = SLAB_BYTES * (store->slabs.count < 64 ? 1 + store->slabs.count / 4 : 16);
    if (count < bytes / store->stride)
        count = bytes / store->stride;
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
