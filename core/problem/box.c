#include "core/problem/box.h"

#include "core/base/array.h"

bw_box **bw_boxes_create(const bw_shape *shape, size_t count)
{
    const size_t pointers = count + 2 - count % 2; /* an even number keeps the boxes aligned */
    bw_box **boxes = bw_allocate_lazily(pointers * sizeof(bw_box *) + count * shape->bytes, 1);
    for (size_t i = 0; boxes && i < count; i++)
        boxes[i] = (bw_box *)((char *)(boxes + pointers) + i * shape->bytes);
    return boxes;
}
