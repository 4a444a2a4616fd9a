/* Independent blocks: sets of variables that no constraint ties to the rest. */
#ifndef BW_BLOCKS_H
#define BW_BLOCKS_H

#include "core/model/model.h"
#include "core/model/walk.h"

typedef struct {
    bw_indices variables, comparisons; /* both rise */
    bool is_plain;                     /* it has no discrete variable, and no choice */
} bw_block;

typedef struct {
    BW_ARRAY(bw_block) blocks; /* a fixed variable is in none */
    bw_walk walk;
    bw_node_id *images; /* by node: its copy in a block's model */
} bw_partition;

/* On failure the partition must still be freed. */
bool bw_partition_init(bw_partition *partition, const bw_model *model);
void bw_partition_free(bw_partition *partition);

/* A plain block as a model of its own, with its variables in their order. NULL if memory runs out.
 * Call under rounding to nearest. */
bw_model *bw_model_of_block(bw_partition *partition, const bw_model *model, const bw_block *block);

#endif
