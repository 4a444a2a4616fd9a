/* Joins the touching boxes of a tree, on several threads. */
#ifndef BW_CLUSTERING_H
#define BW_CLUSTERING_H

#include "strategies/reduce/box_tree.h"

/* As bw_box_tree_build of the root. */
void bw_cluster_boxes(bw_box_tree *tree, int threads);

#endif
