/* The cells of a square grid that some boxes touch. A box costs the same whatever its size, and
 * the memory does not depend on how many there are. */
#ifndef BW_GRID_H
#define BW_GRID_H

#include "core/base/array.h"

/* The cells from (left, bottom), up to but without (right, top). */
typedef struct {
    uint16_t left, right, bottom, top;
} bw_patch;

typedef struct {
    size_t side; /* a power of two */
    /* Summed over the cells left of and below a cell, these count the boxes that touch it. */
    uint32_t *corners;
    BW_ARRAY(bw_patch) patches;
} bw_grid;

/* Those that return false have run out of memory. */
bool bw_grid_init(bw_grid *grid, size_t side);
void bw_grid_free(bw_grid *grid);

static inline void bw_grid_add(bw_grid *grid, bw_patch box)
{
    uint32_t *bottom = grid->corners + box.bottom * (grid->side + 1),
             *top = grid->corners + box.top * (grid->side + 1);
    bottom[box.left]++;
    bottom[box.right]--;
    top[box.left]--;
    top[box.right]++;
}

/* Covers the touched cells with patches. Halves the side until `most` of them, at least 1, do. */
bool bw_grid_finish(bw_grid *grid, size_t most);

#endif
