#include "strategies/sample/atlas.h"

#include <stdalign.h>
#include <stdlib.h>

typedef struct {
    const double *points[BW_BLOCK];
    alignas(BW_CACHE_LINE) double block[]; /* by coordinate, then by point */
} leaf;

typedef struct bw_region {
    leaf *leaf;                  /* or NULL, if it is cut in two */
    uint32_t count, axis, lower; /* the upper part follows the lower */
    double cut;
} region;

static size_t leaf_bytes(const bw_atlas *a)
{
    return sizeof(leaf) + a->metric->count * BW_BLOCK * sizeof(double);
}

void bw_atlas_free(bw_atlas *a)
{
    for (size_t i = 0; i < a->regions.count; i++)
        if (a->regions.at[i].leaf)
            bw_budget_release(a->budget, a->regions.at[i].leaf, leaf_bytes(a));
    free(a->regions.at);
}

static void put(const bw_atlas *a, region *r, const double *point)
{
    r->leaf->points[r->count] = point;
    for (size_t i = 0; i < a->metric->count; i++)
        r->leaf->block[i * BW_BLOCK + r->count] = point[i];
    r->count++;
}

static uint32_t widest_axis(const bw_atlas *a, const leaf *full)
{
    uint32_t axis = 0;
    double widest = 0;
    for (uint32_t i = 0; i < a->metric->count; i++) {
        const double *row = full->block + (size_t)i * BW_BLOCK;
        double lo = row[0], hi = row[0];
        for (int k = 1; k < BW_BLOCK; k++) {
            lo = bw_min(row[k], lo);
            hi = bw_max(row[k], hi);
        }
        axis = hi - lo > widest ? i : axis;
        widest = bw_max(hi - lo, widest);
    }
    return axis;
}

static int along_axis(const void *a, const void *b, void *axis)
{
    const double x = (*(const double *const *)a)[*(uint32_t *)axis],
                 y = (*(const double *const *)b)[*(uint32_t *)axis];
    return (x > y) - (x < y);
}

static bool halve(bw_atlas *a, size_t index)
{
    leaf *fresh = BW_RESERVE(a->regions, 2) ? bw_budget_allocate(a->budget, leaf_bytes(a)) : NULL;
    if (!fresh)
        return false;
    region *whole = &a->regions.at[index], *halves = a->regions.at + a->regions.count;
    uint32_t axis = widest_axis(a, whole->leaf);
    const double *points[BW_BLOCK];
    qsort_r(memcpy(points, whole->leaf->points, sizeof points), BW_BLOCK, sizeof *points,
            along_axis, &axis);
    halves[0] = (region){.leaf = whole->leaf};
    halves[1] = (region){.leaf = fresh};
    for (int k = 0; k < BW_BLOCK; k++)
        put(a, &halves[k >= BW_BLOCK / 2], points[k]);
    *whole = (region){NULL, 0, axis, (uint32_t)a->regions.count, points[BW_BLOCK / 2][axis]};
    a->regions.count += 2;
    return true;
}

bool bw_atlas_add(bw_atlas *a, const double *point)
{
    if (!a->regions.count) {
        leaf *first =
            BW_RESERVE(a->regions, 1) ? bw_budget_allocate(a->budget, leaf_bytes(a)) : NULL;
        if (!first)
            return false;
        a->regions.at[a->regions.count++] = (region){.leaf = first};
    }
    size_t index = 0;
    while (!a->regions.at[index].leaf || a->regions.at[index].count == BW_BLOCK) {
        if (a->regions.at[index].leaf && !halve(a, index))
            return false;
        const region *r = &a->regions.at[index];
        index = r->lower + (point[r->axis] >= r->cut);
    }
    put(a, &a->regions.at[index], point);
    a->count++;
    return true;
}

static double worst_wanted(const bw_near *near)
{
    return near->count < near->wanted ? INFINITY : near->squares[near->count - 1];
}

static void scan(const bw_atlas *a, const region *r, const double *point, bw_near *near)
{
    alignas(BW_CACHE_LINE) double squares[BW_BLOCK];
    near->leaves--;
    BW_EACH_LANE (k, a->kernel->find_near(r->leaf->block, a->metric->count, point,
                                          worst_wanted(near), squares) &
                         bw_first_lanes((int)r->count)) {
        if (!(squares[k] < worst_wanted(near)))
            continue;
        int place = near->count < near->wanted ? near->count++ : near->count - 1;
        for (; place > 0 && near->squares[place - 1] > squares[k]; place--) {
            near->squares[place] = near->squares[place - 1];
            near->points[place] = near->points[place - 1];
        }
        near->squares[place] = squares[k];
        near->points[place] = r->leaf->points[k];
    }
}

static void descend(const bw_atlas *a, const region *r, const double *point, bw_near *near)
{
    while (!r->leaf) {
        const double gap = point[r->axis] - r->cut;
        descend(a, &a->regions.at[r->lower + (gap >= 0)], point, near);
        if (!near->leaves || gap * gap >= worst_wanted(near))
            return;
        r = &a->regions.at[r->lower + !(gap >= 0)];
    }
    scan(a, r, point, near);
}

void bw_atlas_search(const bw_atlas *a, const double *point, int wanted, size_t leaves,
                     bw_near *near)
{
    near->wanted = wanted;
    near->count = 0;
    near->leaves = leaves;
    if (a->count)
        descend(a, a->regions.at, point, near);
}

/* Any sample gives a bound, and those near the centre give the best. */
double bw_atlas_farthest(const bw_atlas *a, const bw_interval *x, double *centre,
                         const double **sample)
{
    enum { TRIED = 3 };
    bw_near near;
    bw_metric_centre(a->metric, x, centre);
    bw_atlas_search(a, centre, TRIED, BW_USUAL_LEAVES, &near);
    double least = INFINITY;
    *sample = NULL;
    for (int i = 0; i < near.count; i++) {
        const double square = bw_metric_farthest(a->metric, x, near.points[i]);
        *sample = square < least ? near.points[i] : *sample;
        least = bw_min(square, least);
    }
    return least;
}
