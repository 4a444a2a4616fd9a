#include "core/box.h"

#include "core/array.h"

bw_box **bw_batch_create(const bw_shape *shape)
{
    bw_box **batch = bw_allocate(BW_BATCH, sizeof(bw_box *) + shape->bytes);
    for (size_t i = 0; batch && i < BW_BATCH; i++)
        batch[i] = (bw_box *)((char *)(batch + BW_BATCH) + i * shape->bytes);
    return batch;
}
