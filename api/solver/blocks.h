/* The boxes that a new search starts from.
 *
 * A search that splits independent blocks in turn does the product of their work. So each block is
 * first searched alone, for a limited number of nodes. If one has no solution, the model has none.
 * If a square one is finished, every solution of the model lies over one of its few boxes, so the
 * search starts from those. */
#ifndef BW_API_BLOCKS_H
#define BW_API_BLOCKS_H

#include "api/solver/solver.h"

bw_seeder bw_seed_by_blocks;

#endif
