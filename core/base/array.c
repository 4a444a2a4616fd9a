#include "core/base/array.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static bool can_exist(size_t count, size_t item_size)
{
    if (!item_size || count <= SIZE_MAX / 2 / item_size)
        return true;
    errno = ENOMEM;
    return false;
}

bool bw_array_grow(void *address_of_items, size_t *capacity, size_t needed, size_t item_size)
{
    size_t wanted = *capacity * 2 > needed ? *capacity * 2 : needed + 8;
    if (!can_exist(wanted, item_size))
        return false;
    void *items;
    memcpy(&items, address_of_items, sizeof items);
    items = realloc(items, wanted * item_size);
    if (!items)
        return false;
    memcpy(address_of_items, &items, sizeof items);
    *capacity = wanted;
    return true;
}

void *bw_allocate(size_t count, size_t item_size)
{
    if (!can_exist(count, item_size))
        return NULL;
    size_t bytes = (count * item_size / BW_CACHE_LINE + 1) * BW_CACHE_LINE;
    void *memory = aligned_alloc(BW_CACHE_LINE, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void *bw_allocate_lazily(size_t count, size_t item_size)
{
    return can_exist(count, item_size) ? calloc(count * item_size + BW_CACHE_LINE, 1) : NULL;
}

bool bw_has_room(size_t bytes)
{
    enum { SPARE = 1 << 15 };
    void *volatile room = malloc(bytes + SPARE); /* or the compiler would drop the call */
    const bool has_room = room != NULL;
    free(room);
    return has_room;
}

bool bw_bytes_add(bw_bytes *to, const void *bytes, size_t size)
{
    if (!BW_RESERVE(*to, size + 1))
        return false;
    memcpy(to->at + to->count, bytes, size);
    to->count += size;
    return true;
}
