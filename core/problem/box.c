#include "core/problem/box.h"

#include <stdlib.h>

#include "core/base/array.h"

/* Huge boxes come a few at a time, and calloc leaves the pages of the others alone. The last line
 * keeps another thread's memory out of the last box's cache line. */
bw_box **bw_batch_create(const bw_shape *shape)
{
    bw_box **batch = calloc(BW_BATCH * (sizeof(bw_box *) + shape->bytes) + BW_CACHE_LINE, 1);
    for (size_t i = 0; batch && i < BW_BATCH; i++)
        batch[i] = (bw_box *)((char *)(batch + BW_BATCH) + i * shape->bytes);
    return batch;
}
