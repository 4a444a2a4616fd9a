/* What a picture shows, in bounded memory. The boxes pass twice: once to be counted and to fix the
 * axes, once to be kept. A kind with few boxes keeps them all; one with many keeps a grid for each
 * pair of axes, and perhaps its largest boxes too. */
#ifndef BW_SCENE_H
#define BW_SCENE_H

#include "io/plot/axis.h"
#include "io/plot/grid.h"

enum { BW_MOST_GRID_AXES = 6, BW_MOST_PAIRS = BW_MOST_GRID_AXES * (BW_MOST_GRID_AXES - 1) / 2 };

/* Merged boxes keep the colour of their cluster in layers of their own, after those of the kinds.
 */
enum { BW_CLUSTER_COLOURS = 8, BW_LAYER_COUNT = BW_KIND_COUNT + BW_CLUSTER_COLOURS };

/* These bound the size of a file. */
typedef struct {
    size_t axes, numbers, patches;
    size_t side;        /* of a grid, if there is one pair of axes */
    bool keeps_largest; /* of the boxes that it merges, as far as there is room, to be read */
} bw_scene_budget;

enum { BW_SIZE_CLASSES = 256 }; /* by the area on the first two axes, a factor of 2 apart */

typedef struct {
    uint64_t count;
    bool is_gridded;
    uint64_t by_size[BW_SIZE_CLASSES];
    BW_ARRAY(double) boxes; /* each is its place in the order found, then its span on each axis */
    bw_indices clusters;    /* of those, if the scene has any */
    bw_grid grids[BW_MOST_PAIRS]; /* for the axes 0 and 1, 0 and 2, 1 and 2, 0 and 3, ... */
} bw_layer;

typedef struct {
    const bw_model *model;
    bw_scene_budget budget;
    bool are_samples;
    bw_axis *axes; /* the two that were chosen come first */
    size_t axis_count;
    const uint32_t *cluster_of; /* by box; or NULL. Set it before the plan. */
    bw_layer layers[BW_LAYER_COUNT];
    int least_size; /* of the merged boxes that are kept whole too */
    uint64_t kept;  /* the boxes that have passed the second time */
} bw_scene;

/* On failure the scene must still be freed. */
bool bw_scene_init(bw_scene *scene, const bw_model *model, const char *variables, bool are_samples,
                   bw_scene_budget budget, bw_error *error);
void bw_scene_free(bw_scene *scene);

/* In this order. `survey` and `keep` are bw_box_callbacks, and must get the same rows. */
void bw_scene_survey(void *scene, const double *rows, size_t count);
bool bw_scene_plan(bw_scene *scene, bw_error *error);
void bw_scene_keep(void *scene, const double *rows, size_t count);
bool bw_scene_finish(bw_scene *scene, bw_error *error);

static inline size_t bw_scene_stride(const bw_scene *scene) { return 1 + 2 * scene->axis_count; }
/* How many boxes it can keep whole. */
static inline size_t bw_scene_capacity(const bw_scene *scene)
{
    return scene->budget.numbers / (bw_scene_stride(scene) + (scene->cluster_of != NULL));
}
static inline size_t bw_scene_pairs(const bw_scene *scene)
{
    return scene->axis_count * (scene->axis_count - 1) / 2;
}

/* Whether variables are left out, so that boxes overlap. */
bool bw_scene_is_projection(const bw_scene *scene);
/* The kinds from the lowest layer to the highest. */
const bw_kind *bw_scene_order(const bw_scene *scene);

#endif
