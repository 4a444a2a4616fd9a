/* Wrappers of all that allocates. A block from a function that is missing here shows when it is
 * freed, as a count that falls below its start. */
#include <gmp.h>
#include <hwloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/problem/store.h"
#include "tests/faults/inject.h"

static _Atomic long live;
static bool stingy;

long live_blocks(void) { return live; }
void set_stingy(bool is_stingy) { stingy = is_stingy; }

static void count(long change) { atomic_fetch_add_explicit(&live, change, memory_order_relaxed); }

static void *counted(void *block)
{
    count(block != NULL);
    return block;
}

#define ALLOCATE(call) (strikes(NO_MEMORY) ? NULL : counted(call))

WRAP(void *, malloc, (size_t size)) { return ALLOCATE(REAL(malloc)(size)); }
WRAP(void *, calloc, (size_t items, size_t size)) { return ALLOCATE(REAL(calloc)(items, size)); }
WRAP(char *, strdup, (const char *text)) { return ALLOCATE(REAL(strdup)(text)); }

WRAP(char *, strndup, (const char *text, size_t most))
{
    return ALLOCATE(REAL(strndup)(text, most));
}

WRAP(void *, aligned_alloc, (size_t alignment, size_t size))
{
    return ALLOCATE(REAL(aligned_alloc)(alignment, size));
}

WRAP(void *, realloc, (void *block, size_t size))
{
    if (!block)
        return ALLOCATE(REAL(realloc)(block, size));
    return strikes(NO_MEMORY) ? NULL : REAL(realloc)(block, size);
}

WRAP(char *, realpath, (const char *path, char *room))
{
    return room ? REAL(realpath)(path, room) : ALLOCATE(REAL(realpath)(path, room));
}

WRAP(void, free, (void *block))
{
    count(-(block != NULL));
    REAL(free)(block);
}

WRAP(int, vasprintf, (char **text, const char *format, va_list arguments))
{
    *text = (char *)1; /* it is undefined after a failure */
    const int length = strikes(NO_MEMORY) ? -1 : REAL(vasprintf)(text, format, arguments);
    count(length >= 0);
    return length;
}

WRAP(int, asprintf, (char **text, const char *format, ...))
{
    va_list arguments;
    va_start(arguments, format);
    const int length = wrapped_vasprintf(text, format, arguments);
    va_end(arguments);
    return length;
}

/* The same two, as _FORTIFY_SOURCE names them. */

WRAP(int, __vasprintf_chk, (char **text, int level, const char *format, va_list arguments))
{
    (void)level;
    return wrapped_vasprintf(text, format, arguments);
}

WRAP(int, __asprintf_chk, (char **text, int level, const char *format, ...))
{
    va_list arguments;
    va_start(arguments, format);
    const int length = wrapped___vasprintf_chk(text, level, format, arguments);
    va_end(arguments);
    return length;
}

WRAP(FILE *, fopencookie, (void *cookie, const char *mode, cookie_io_functions_t functions))
{
    return strikes(NO_MEMORY) ? NULL : REAL(fopencookie)(cookie, mode, functions);
}

WRAP(hwloc_bitmap_t, hwloc_bitmap_alloc, (void)) { return ALLOCATE(REAL(hwloc_bitmap_alloc)()); }

WRAP(hwloc_bitmap_t, hwloc_bitmap_dup, (hwloc_const_bitmap_t bitmap))
{
    return ALLOCATE(REAL(hwloc_bitmap_dup)(bitmap));
}

WRAP(void, hwloc_bitmap_free, (hwloc_bitmap_t bitmap))
{
    count(-(bitmap != NULL));
    REAL(hwloc_bitmap_free)(bitmap);
}

WRAP(int, hwloc_topology_init, (hwloc_topology_t * topology))
{
    const int result = strikes(NO_MEMORY) ? -1 : REAL(hwloc_topology_init)(topology);
    count(result == 0);
    return result;
}

WRAP(int, hwloc_topology_load, (hwloc_topology_t topology))
{
    return strikes(NO_MEMORY) ? -1 : REAL(hwloc_topology_load)(topology);
}

WRAP(void, hwloc_topology_destroy, (hwloc_topology_t topology))
{
    count(-1);
    REAL(hwloc_topology_destroy)(topology);
}

WRAP(bool, bw_array_grow, (void *items, size_t *capacity, size_t needed, size_t size))
{
    size_t room = stingy ? 0 : *capacity;
    if (!REAL(bw_array_grow)(items, &room, needed, size))
        return false;
    *capacity = stingy ? needed : room;
    return true;
}

/* The boxes taken here go back with their slab. */
WRAP(bool, bw_store_grow, (bw_store * store, size_t more))
{
    enum { MOST_TIGHT_SLABS = 10 }; /* each takes its time to clear */
    const size_t wanted = store->free_count + more;
    const bool ok = REAL(bw_store_grow)(store, more);
    while (stingy && store->slabs.count < MOST_TIGHT_SLABS && store->free_count > wanted)
        bw_store_take(store);
    return ok;
}

/* GMP cannot survive a failure, so its blocks are only counted. */

static void *allocate_for_gmp(size_t size) { return counted(REAL(malloc)(size)); }

static void *reallocate_for_gmp(void *block, size_t old_size, size_t size)
{
    (void)old_size;
    return REAL(realloc)(block, size);
}

static void free_for_gmp(void *block, size_t size)
{
    (void)size;
    wrapped_free(block);
}

void start_counting_blocks(void)
{
    mp_set_memory_functions(allocate_for_gmp, reallocate_for_gmp, free_for_gmp);
}
