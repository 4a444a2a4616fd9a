#include "io/plot/grid.h"

#include <stdlib.h>
#include <string.h>

enum { EMPTY, TOUCHED, COVERED };

bool bw_grid_init(bw_grid *grid, size_t side)
{
    *grid = (bw_grid){.side = side, .corners = calloc((side + 1) * (side + 1), sizeof(uint32_t))};
    return grid->corners != NULL;
}

void bw_grid_free(bw_grid *grid)
{
    free(grid->corners);
    free(grid->patches.at);
}

static void find_touched(bw_grid *grid, uint8_t *cells)
{
    const size_t side = grid->side;
    uint32_t *counts = grid->corners; /* of the row below; the first row's corners make way */
    for (size_t y = 0; y < side; y++) {
        uint32_t sum = 0;
        for (size_t x = 0; x < side; x++) {
            sum += grid->corners[y * (side + 1) + x];
            counts[x] = sum + (y ? counts[x] : 0);
            cells[y * side + x] = counts[x] ? TOUCHED : EMPTY;
        }
    }
}

/* Whether a row has this very run of cells, with no more on either side. */
static bool has_run(const uint8_t *row, size_t side, size_t left, size_t right)
{
    return (left == 0 || !row[left - 1]) && (right == side || !row[right]) &&
           !memchr(row + left, EMPTY, right - left);
}

/* Covers the run of cells that starts here, and the same run in the rows above. */
static bw_patch take_patch(uint8_t *cells, size_t side, size_t left, size_t bottom)
{
    size_t right = left, top = bottom;
    while (right < side && cells[bottom * side + right])
        right++;
    do
        memset(cells + top++ * side + left, COVERED, right - left);
    while (top < side && has_run(cells + top * side, side, left, right));
    return (bw_patch){(uint16_t)left, (uint16_t)right, (uint16_t)bottom, (uint16_t)top};
}

/* Gives up after a row that brings too many patches. */
static bool cover(bw_grid *grid, uint8_t *cells, size_t most)
{
    const size_t side = grid->side;
    grid->patches.count = 0;
    for (size_t y = 0; y < side && grid->patches.count <= most; y++)
        for (size_t x = 0; x < side; x++)
            if (cells[y * side + x] == TOUCHED &&
                !BW_PUSH(grid->patches, take_patch(cells, side, x, y)))
                return false;
    return true;
}

static void halve(bw_grid *grid, uint8_t *cells)
{
    const size_t side = grid->side, half = grid->side /= 2;
    for (size_t y = 0; y < half; y++)
        for (size_t x = 0; x < half; x++) {
            const uint8_t *four = cells + 2 * (y * side + x);
            cells[y * half + x] =
                four[0] || four[1] || four[side] || four[side + 1] ? TOUCHED : EMPTY;
        }
}

bool bw_grid_finish(bw_grid *grid, size_t most)
{
    uint8_t *cells = calloc(grid->side, grid->side);
    if (!cells)
        return false;
    find_touched(grid, cells);
    free(grid->corners);
    grid->corners = NULL;
    bool ok;
    while ((ok = cover(grid, cells, most)) && grid->patches.count > most)
        halve(grid, cells);
    free(cells);
    return ok;
}
