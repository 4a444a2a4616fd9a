/* Copies constraints from one model into another, whose variables may be other ones. */
#ifndef BW_TRANSFER_H
#define BW_TRANSFER_H

#include "core/model/model.h"
#include "core/model/walk.h"

/* Scratch space that serves many copies. Set the first two members, and the rest to zero. */
typedef struct bw_transfer {
    const bw_model *from;
    const bw_graph *graph; /* of its expressions: its own, or one that it borrows */
    bw_model *to;
    /* By variable of `from`: its number in `to`. NULL if the two models share one graph. */
    const uint32_t *places;
    /* By position in the walk: a node of `to` that takes the place of a leaf, or BW_NO_NODE. NULL
     * if there is none. */
    const bw_node_id *substitutes;
    /* Optional: appends something else in place of a quantifier. */
    bool (*replace)(struct bw_transfer *transfer, const bw_quantifier *quantifier);
    bw_walk walk;
    bw_indices roots;
    bw_indices images; /* by position in the walk */
} bw_transfer;

void bw_transfer_free(bw_transfer *transfer);

/* The steps of a copy, which return false if memory runs out. First, walk over all that is to be
 * copied. The walk then lists its nodes, and so the variables that it reads. */
bool bw_transfer_walk(bw_transfer *transfer, const bw_conjunct *conjuncts, size_t count);
/* Second, with `to` and `places` set, make those nodes there. */
bool bw_transfer_nodes(bw_transfer *transfer);
/* Third, append the comparisons in this range, which are operands of that alternative, to the open
 * alternative of `to`. */
bool bw_transfer_range(bw_transfer *transfer, uint32_t alternative, uint32_t first, uint32_t past);

/* Appends a variable of `from` to `to`, as it is. */
bool bw_transfer_variable(const bw_transfer *transfer, size_t variable);

#endif
