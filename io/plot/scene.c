#include "io/plot/scene.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/error.h"

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static size_t columns(const bw_scene *scene) { return 1 + 2 * scene->model->variables.count; }

bool bw_scene_init(bw_scene *scene, const bw_model *model, const char *variables, bool are_samples,
                   bw_scene_budget budget, bw_error *error)
{
    *scene = (bw_scene){.model = model, .budget = budget, .are_samples = are_samples};
    size_t chosen[2];
    if (!bw_axes_choose(model, variables, chosen, error))
        return false;
    if (!(scene->axes = calloc(budget.axes, sizeof *scene->axes)))
        return bw_fail_memory(error);
    for (size_t i = 0; i < 2; i++)
        scene->axes[scene->axis_count++] = bw_axis_of(model, chosen[i]);
    for (size_t v = 0; v < model->variables.count && scene->axis_count < budget.axes; v++)
        if (v != chosen[0] && v != chosen[1])
            scene->axes[scene->axis_count++] = bw_axis_of(model, v);
    return true;
}

void bw_scene_free(bw_scene *scene)
{
    for (bw_layer *layer = scene->layers; layer < scene->layers + BW_LAYER_COUNT; layer++) {
        free(layer->boxes.at);
        free(layer->clusters.at);
        for (size_t pair = 0; pair < BW_MOST_PAIRS; pair++)
            bw_grid_free(&layer->grids[pair]);
    }
    free(scene->axes);
}

static int size_class(const bw_scene *scene, const double *row)
{
    const bw_span x = bw_axis_span(&scene->axes[0], row), y = bw_axis_span(&scene->axes[1], row);
    const double area = (x.hi - x.lo) * (y.hi - y.lo);
    return !(area > 0x1p-160) ? 0 : area >= 0x1p95 ? BW_SIZE_CLASSES - 1 : ilogb(area) + 160;
}

void bw_scene_survey(void *context, const double *rows, size_t count)
{
    bw_scene *scene = context;
    for (const double *row = rows; count--; row += columns(scene)) {
        scene->layers[(int)row[0]].count++;
        if (scene->budget.keeps_largest)
            scene->layers[(int)row[0]].by_size[size_class(scene, row)]++;
        for (bw_axis *axis = scene->axes; axis < scene->axes + scene->axis_count; axis++)
            bw_axis_include(axis, bw_axis_span(axis, row));
    }
}

/* Grids the largest kinds until the rest fit. */
static void choose_grids(bw_scene *scene)
{
    for (;;) {
        uint64_t total = 0;
        bw_layer *largest = NULL;
        for (bw_layer *layer = scene->layers; layer < scene->layers + BW_KIND_COUNT; layer++)
            if (!layer->is_gridded) {
                total += layer->count;
                largest = largest && largest->count >= layer->count ? largest : layer;
            }
        if (!largest || total <= bw_scene_capacity(scene))
            return;
        if (scene->axis_count > BW_MOST_GRID_AXES)
            scene->axis_count = BW_MOST_GRID_AXES;
        else
            largest->is_gridded = true;
    }
}

static uint64_t count_whole(const bw_layer *layer, int least_size)
{
    uint64_t count = layer->is_gridded ? 0 : layer->count;
    for (int size = least_size; layer->is_gridded && size < BW_SIZE_CLASSES; size++)
        count += layer->by_size[size];
    return count;
}

static int choose_least_size(const bw_scene *scene)
{
    int size = BW_SIZE_CLASSES;
    for (; scene->budget.keeps_largest && size > 0; size--) {
        uint64_t total = 0;
        for (int kind = 0; kind < BW_KIND_COUNT; kind++)
            total += count_whole(&scene->layers[kind], size - 1);
        if (total > bw_scene_capacity(scene))
            break;
    }
    return size;
}

bool bw_scene_plan(bw_scene *scene, bw_error *error)
{
    choose_grids(scene);
    scene->least_size = choose_least_size(scene);
    for (size_t a = 0; a < scene->axis_count; a++)
        bw_axis_settle(&scene->axes[a]);
    const size_t pairs = bw_scene_pairs(scene), side = scene->budget.side / (pairs == 1   ? 1
                                                                             : pairs <= 3 ? 2
                                                                                          : 4);
    bool ok = true, has_grids = false;
    for (size_t i = 0; ok && i < BW_LAYER_COUNT; i++) {
        bw_layer *layer = &scene->layers[i];
        const bool is_kind = i < BW_KIND_COUNT;
        has_grids |= layer->is_gridded;
        layer->is_gridded |= !is_kind && has_grids && scene->cluster_of;
        const uint64_t whole = count_whole(layer, scene->least_size);
        ok = BW_RESERVE(layer->boxes, whole * bw_scene_stride(scene)) &&
             BW_RESERVE(layer->clusters, scene->cluster_of ? whole : 0);
        for (size_t pair = 0; ok && layer->is_gridded && pair < pairs; pair++)
            ok = bw_grid_init(&layer->grids[pair], is_kind ? side : side / 2);
    }
    return ok || bw_fail_memory(error);
}

static void keep_in_grids(const bw_scene *scene, bw_layer *layer, const double *row)
{
    const size_t side = layer->grids[0].side;
    uint16_t first[BW_MOST_GRID_AXES], past[BW_MOST_GRID_AXES];
    bw_grid *grid = layer->grids;
    for (size_t b = 0; b < scene->axis_count; b++) {
        const bw_axis *axis = &scene->axes[b];
        const bw_span span = bw_axis_span(axis, row);
        first[b] = (uint16_t)smaller((unsigned)(bw_axis_place(axis, span.lo) * side), side - 1);
        past[b] = (uint16_t)smaller((unsigned)(bw_axis_place(axis, span.hi) * side) + 1, side);
        for (size_t a = 0; a < b; a++)
            bw_grid_add(grid++, (bw_patch){first[a], past[a], first[b], past[b]});
    }
}

static void keep_whole(const bw_scene *scene, bw_layer *layer, const double *row)
{
    if (layer->boxes.count + bw_scene_stride(scene) > layer->boxes.capacity)
        return; /* not among those surveyed: bw_scene_finish tells */
    if (scene->cluster_of && layer->clusters.count < layer->clusters.capacity)
        layer->clusters.at[layer->clusters.count++] = scene->cluster_of[scene->kept];
    layer->boxes.at[layer->boxes.count++] = (double)scene->kept;
    for (size_t a = 0; a < scene->axis_count; a++) {
        const bw_span span = bw_axis_span(&scene->axes[a], row);
        layer->boxes.at[layer->boxes.count++] = span.lo;
        layer->boxes.at[layer->boxes.count++] = span.hi;
    }
}

void bw_scene_keep(void *context, const double *rows, size_t count)
{
    bw_scene *scene = context;
    for (const double *row = rows; count--; row += columns(scene), scene->kept++) {
        bw_layer *layer = &scene->layers[(int)row[0]];
        if (layer->is_gridded)
            keep_in_grids(scene, layer, row);
        if (!layer->is_gridded || size_class(scene, row) >= scene->least_size)
            keep_whole(scene, layer, row);
        if (layer->is_gridded && scene->cluster_of)
            keep_in_grids(
                scene,
                &scene->layers[BW_KIND_COUNT + scene->cluster_of[scene->kept] % BW_CLUSTER_COLOURS],
                row);
    }
}

bool bw_scene_finish(bw_scene *scene, bw_error *error)
{
    const size_t pairs = bw_scene_pairs(scene);
    size_t grids_left = 0, patches_left = scene->budget.patches;
    uint64_t surveyed = 0;
    for (int i = 0; i < BW_LAYER_COUNT; i++) {
        grids_left += scene->layers[i].is_gridded ? pairs : 0;
        surveyed += scene->layers[i].count;
    }
    if (surveyed != scene->kept)
        return bw_fail(error, BW_SYSTEM_FAILURE, "the boxes changed while they were drawn");
    for (bw_layer *layer = scene->layers; layer < scene->layers + BW_LAYER_COUNT; layer++)
        for (size_t pair = 0; layer->is_gridded && pair < pairs && grids_left; pair++) {
            if (!bw_grid_finish(&layer->grids[pair], patches_left / grids_left--))
                return bw_fail_memory(error);
            patches_left -= layer->grids[pair].patches.count;
        }
    return true;
}

bool bw_scene_is_projection(const bw_scene *scene)
{
    return scene->model->variables.count > (bw_axis_shows_kinds(&scene->axes[1]) ? 1 : 2);
}

/* In the plane, a thin rim of undecided boxes must show over the inner ones. In a projection, that
 * rim is a shell which would hide them all. */
const bw_kind *bw_scene_order(const bw_scene *scene)
{
    static const bw_kind plane[] = {BW_PENDING, BW_INNER, BW_UNDECIDED, BW_CERTIFIED},
                         projection[] = {BW_PENDING, BW_UNDECIDED, BW_INNER, BW_CERTIFIED};
    return bw_scene_is_projection(scene) ? projection : plane;
}
