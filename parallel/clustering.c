#include "parallel/clustering.h"

#include "parallel/machine/team.h"

/* The top of the tree is divided level by level, the subtrees below it are built each by one
 * thread, and the top is joined on the way back. The nodes of one level share no box. */
enum { TOP_LEVELS = 9, FEW_BOXES = 2000, NO_NODE = 1 };

typedef struct {
    bw_box_tree *tree;
    uint32_t
        nodes[2 << TOP_LEVELS]; /* as a heap, from 1: place i has its halves at 2i and 2i + 1 */
} top;

static void divide(top *t, int place)
{
    const uint32_t node = t->nodes[place];
    if (node != NO_NODE)
        bw_box_tree_divide(t->tree, node);
    const uint32_t halves = node == NO_NODE ? 0 : t->tree->nodes[node].halves;
    for (int side = 0; side < 2; side++)
        t->nodes[2 * place + side] = halves ? halves + (uint32_t)side : NO_NODE;
}

static void take_part(top *t)
{
    for (int level = 0; level < TOP_LEVELS; level++) {
#pragma omp for schedule(dynamic)
        for (int place = 1 << level; place < 2 << level; place++)
            divide(t, place);
    }
    for (int level = TOP_LEVELS; level >= 0; level--) {
#pragma omp for schedule(dynamic)
        for (int place = 1 << level; place < 2 << level; place++)
            if (t->nodes[place] != NO_NODE)
                (level == TOP_LEVELS ? bw_box_tree_build : bw_box_tree_join)(t->tree,
                                                                             t->nodes[place]);
    }
}

void bw_cluster_boxes(bw_box_tree *tree, int threads)
{
    if (threads < 2 || tree->count < FEW_BOXES) {
        bw_box_tree_build(tree, BW_BOX_ROOT);
        return;
    }
    top t = {tree, .nodes[1] = BW_BOX_ROOT};
#pragma omp parallel num_threads(bw_team_size(threads))
    take_part(&t);
}
