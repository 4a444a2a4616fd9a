/* Memory: growable arrays, and aligned blocks. A failure sets errno to ENOMEM, as malloc's does. */
#ifndef BW_ARRAY_H
#define BW_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BW_ARRAY(type)                                                                 \
    struct {                                                                           \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */ \
        size_t count, capacity;                                                        \
    }

/* Room for `extra` more items. On failure the array is unchanged. */
#define BW_RESERVE(array, extra)                    \
    ((array).count + (extra) <= (array).capacity || \
     bw_array_grow(&(array).at, &(array).capacity, (array).count + (extra), sizeof *(array).at))

#define BW_PUSH(array, ...) \
    (BW_RESERVE(array, 1) && ((array).at[(array).count++] = (__VA_ARGS__), true))

typedef BW_ARRAY(uint32_t) bw_indices;

#define BW_COUNT(fixed_array) (sizeof(fixed_array) / sizeof *(fixed_array))

bool bw_array_grow(void *address_of_items, size_t *capacity, size_t needed, size_t item_size);

enum { BW_CACHE_LINE = 64 };

/* Zeroed memory that shares no cache line with any other allocation; never NULL for size 0. */
void *bw_allocate(size_t count, size_t item_size);

/* Zeroed memory of which a large block costs nothing until its pages are touched. It is not aligned
 * to a cache line, but shares none with what is allocated after it. */
void *bw_allocate_lazily(size_t count, size_t item_size);

static inline void bw_prefetch(const void *start, size_t bytes)
{
    enum { MOST_LINES = 16 }; /* beyond them, the processor sees the pattern */
    for (size_t line = 0; line < MOST_LINES && line * BW_CACHE_LINE < bytes; line++)
        __builtin_prefetch((const char *)start + line * BW_CACHE_LINE);
}

/* Whether this much could be allocated just now, with enough to spare for a few operations on
 * numbers. GMP ends the process if it gets no memory, so ask before it is to keep any. Another
 * thread may still take the room. */
bool bw_has_room(size_t bytes);

typedef BW_ARRAY(char) bw_bytes;

/* Returns false, and changes nothing, if memory runs out. */
bool bw_bytes_add(bw_bytes *to, const void *bytes, size_t size);

/* Just past the last element. An empty array may have no address, and C lets nothing be added to
 * that. */
#define BW_PAST(array) ((array).count ? (array).at + (array).count : (array).at)

#endif
