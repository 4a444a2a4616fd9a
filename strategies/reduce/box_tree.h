/* A bounding-volume hierarchy over rows, with a union-find that joins the boxes that touch.
 *
 * Each subtree joins its own boxes, and then its two halves are compared, top down. A pair of
 * subtrees is skipped if their hulls are apart, or if all their boxes are known to be in one set.
 * The second test ends most pairs at the first touch, however many boxes touch or overlap.
 *
 * Only comparisons of bounds decide what is joined. The shape of the tree changes the time alone.
 * Threads may work at once on subtrees that share no box. */
#ifndef BW_BOX_TREE_H
#define BW_BOX_TREE_H

#include "core/base/array.h"

/* A variable along which boxes can lie apart. */
typedef struct {
    size_t column; /* of its lower bound, in a row */
    /* A box that reaches down to the first meets one that reaches up to the second. Both are NaN
     * unless the variable is periodic. */
    double seam[2];
} bw_box_axis;

typedef struct {
    uint32_t first, past; /* its rows */
    uint32_t halves;      /* the node of the first, which that of the second follows; 0 in a leaf */
    bool is_one_set;      /* if false, it may still be */
} bw_box_node;

enum { BW_BOX_ROOT };

typedef struct {
    /* The caller sets these. The rows are as in bw_box_callback, and get reordered. */
    double *rows;
    size_t columns;
    uint32_t count;
    const bw_box_axis *axes;
    size_t axis_count;

    bw_box_node *nodes;
    double *hulls;  /* a row for each node, of which only the axes are set */
    uint32_t *sets; /* by row: an earlier row of its set, or itself */
} bw_box_tree;

/* What the tree adds to the memory of one row. */
double bw_box_tree_bytes(size_t columns);

/* Makes the root. On failure the tree must still be freed. */
bool bw_box_tree_init(bw_box_tree *tree);
void bw_box_tree_free(bw_box_tree *tree);

/* Gives the node its halves, unless it is small. */
void bw_box_tree_divide(bw_box_tree *tree, uint32_t node);
/* Joins the boxes of a divided node that touch, once its halves have done so. */
void bw_box_tree_join(bw_box_tree *tree, uint32_t node);
/* Both steps, for the node and all below it. */
void bw_box_tree_build(bw_box_tree *tree, uint32_t node);

/* At the end: makes `sets` the number of each row's set, from 0, and returns how many there are. */
uint32_t bw_box_tree_number(bw_box_tree *tree);
/* After that: whether some boxes touch this row, and all of those are in one set. */
bool bw_box_tree_locate(const bw_box_tree *tree, const double *row, uint32_t *set);

#endif
