/* The clusters of a run's boxes: the classes of boxes that touch, directly or through others.
 *
 * The boxes are closed and finitely many, and hold every solution. So the clusters are closed sets
 * that share no point, and a connected set of solutions lies within one of them. The solution set
 * therefore has at least as many components as there are clusters with a proved solution. */
#ifndef BW_COMPONENTS_H
#define BW_COMPONENTS_H

#include "api/components/paving.h"

typedef struct {
    bw_paving paving;
    bw_box_tree tree;
    bw_component *clusters;
    double *rows; /* two for each cluster: its hull, and room for its solution */
    bw_components public;
} bw_kept_components;

bw_kept_components *bw_components_create(bw_run *run, bw_error *error);
void bw_components_free(bw_kept_components *components);

/* Once the paving has all its rows: clusters them, and writes them to the run's file of boxes. */
bool bw_components_finish(bw_kept_components *components, bw_error *error);

/* The row that a cluster's `solution` points to, once it has one. */
static inline double *bw_room_for_solution(bw_kept_components *c, uint32_t cluster)
{
    return c->rows + (c->clusters[cluster].hull - c->rows) + c->paving.columns;
}

#endif
