#include "strategies/sample/atlas.h"

#include <stdalign.h>
#include <stdlib.h>

typedef struct {
    const double *points[BW_BLOCK];
    alignas(BW_CACHE_LINE) float block[]; /* by coordinate, then by point */
} leaf;

typedef struct bw_region {
    leaf *leaf;                  /* or NULL, if it is cut in two */
    uint32_t count, axis, lower; /* the upper part follows the lower */
    double cut;
} region;

void bw_atlas_free(bw_atlas *a)
{
    bw_store_free(&a->leaves);
    free(a->regions.at);
}

/* Also makes room for two regions. */
static leaf *new_leaf(bw_atlas *a)
{
    if (!a->leaves.stride)
        bw_store_init(&a->leaves, sizeof(leaf) + a->metric->count * BW_BLOCK * sizeof(float),
                      a->budget);
    return BW_RESERVE(a->regions, 2) && bw_store_reserve(&a->leaves, 1)
               ? (leaf *)(void *)bw_store_take(&a->leaves)
               : NULL;
}

static uint32_t widest_axis(const bw_atlas *a, const leaf *full)
{
    uint32_t axis = 0;
    float widest = 0;
    for (uint32_t i = 0; i < a->metric->count; i++) {
        const float *row = full->block + (size_t)i * BW_BLOCK;
        float lo[BW_ROW_STEP], hi[BW_ROW_STEP]; /* so that the compiler uses vectors */
        for (int k = 0; k < BW_ROW_STEP; k++)
            lo[k] = hi[k] = row[k];
        for (int first = BW_ROW_STEP; first < BW_BLOCK; first += BW_ROW_STEP)
            for (int k = 0; k < BW_ROW_STEP; k++) {
                lo[k] = row[first + k] < lo[k] ? row[first + k] : lo[k];
                hi[k] = row[first + k] > hi[k] ? row[first + k] : hi[k];
            }
        for (int k = 1; k < BW_ROW_STEP; k++) {
            lo[0] = lo[k] < lo[0] ? lo[k] : lo[0];
            hi[0] = hi[k] > hi[0] ? hi[k] : hi[0];
        }
        axis = hi[0] - lo[0] > widest ? i : axis;
        widest = hi[0] - lo[0] > widest ? hi[0] - lo[0] : widest;
    }
    return axis;
}

/* The places of a full leaf's points, in order along the axis. */
static void sort_along(const leaf *full, uint32_t axis, int order[BW_BLOCK])
{
    double values[BW_BLOCK];
    for (int k = 0; k < BW_BLOCK; k++)
        values[k] = full->points[k][axis];
    for (int k = 0; k < BW_BLOCK; k++) {
        int place = k;
        for (; place > 0 && values[order[place - 1]] > values[k]; place--)
            order[place] = order[place - 1];
        order[place] = k;
    }
}

static bool halve(bw_atlas *a, size_t index)
{
    enum { HALF = BW_BLOCK / 2 };
    leaf *upper = new_leaf(a);
    if (!upper)
        return false;
    leaf *lower = a->regions.at[index].leaf;
    const uint32_t axis = widest_axis(a, lower);
    int order[BW_BLOCK];
    sort_along(lower, axis, order);
    const double *points[BW_BLOCK];
    memcpy(points, lower->points, sizeof points);
    for (int k = 0; k < HALF; k++) {
        lower->points[k] = points[order[k]];
        upper->points[k] = points[order[HALF + k]];
    }
    for (size_t first = 0; first < a->metric->count * BW_BLOCK; first += BW_BLOCK) {
        float row[BW_BLOCK];
        memcpy(row, lower->block + first, sizeof row);
        for (size_t k = 0; k < HALF; k++) {
            lower->block[first + k] = row[order[k]];
            upper->block[first + k] = row[order[HALF + k]];
        }
    }
    a->regions.at[index] =
        (region){NULL, 0, axis, (uint32_t)a->regions.count, upper->points[0][axis]};
    a->regions.at[a->regions.count++] = (region){lower, .count = HALF};
    a->regions.at[a->regions.count++] = (region){upper, .count = HALF};
    return true;
}

static float to_float(double x) { return (float)bw_max(bw_min(x, FLT_MAX), -FLT_MAX); }

bool bw_atlas_add(bw_atlas *a, const double *point)
{
    if (!a->regions.count) {
        leaf *first = new_leaf(a);
        if (!first)
            return false;
        a->regions.at[a->regions.count++] = (region){.leaf = first};
        a->origin = point;
    }
    size_t index = 0;
    while (!a->regions.at[index].leaf || a->regions.at[index].count == BW_BLOCK) {
        if (a->regions.at[index].leaf && !halve(a, index))
            return false;
        const region *r = &a->regions.at[index];
        index = r->lower + (point[r->axis] >= r->cut);
    }
    region *r = &a->regions.at[index];
    for (size_t i = 0; i < a->metric->count; i++)
        r->leaf->block[i * BW_BLOCK + r->count] = to_float(point[i] - a->origin[i]);
    r->leaf->points[r->count++] = point;
    a->count++;
    return true;
}

enum { MOST_FLOATS = 4096 };
#define LARGEST_SQUARE 1e30 /* that floats hold with room to spare */

typedef struct {
    const bw_atlas *atlas;
    const double *point;
    bw_query query;
    bw_near *near;
    double worst;   /* the square that a point must beat */
    double trusted; /* the least square that floats give well enough */
    float floats[MOST_FLOATS];
} search;

static void note(search *s, const double *point, double square)
{
    bw_near *near = s->near;
    int place = near->count < s->query.wanted ? near->count++ : near->count - 1;
    for (; place > 0 && near->squares[place - 1] > square; place--) {
        near->squares[place] = near->squares[place - 1];
        near->points[place] = near->points[place - 1];
    }
    near->squares[place] = square;
    near->points[place] = point;
    s->worst = bw_min(s->query.ratio * near->squares[0],
                      near->count < s->query.wanted ? INFINITY : near->squares[near->count - 1]);
}

static void scan(search *s, const region *r)
{
    const bw_atlas *a = s->atlas;
    alignas(BW_CACHE_LINE) float rough[BW_BLOCK];
    const bool has_floats = s->trusted < LARGEST_SQUARE;
    const double limit = bw_max(s->worst, s->trusted);
    const bw_lanes below = has_floats
                               ? a->kernel->find_near_roughly(r->leaf->block, a->metric->count,
                                                              s->floats, to_float(limit), rough)
                               : 0;
    BW_EACH_LANE (k,
                  bw_first_lanes((int)r->count) & (limit < LARGEST_SQUARE ? below : UINT64_MAX)) {
        const double square = has_floats && rough[k] >= s->trusted && rough[k] < LARGEST_SQUARE
                                  ? rough[k]
                                  : bw_metric_square(a->metric, s->point, r->leaf->points[k]);
        if (square < s->worst)
            note(s, r->leaf->points[k], square);
    }
    const bool has_enough = s->near->count && s->near->squares[0] <= s->query.enough;
    s->query.leaves = has_enough ? 0 : s->query.leaves - 1;
}

static void descend(search *s, const region *r)
{
    const region *regions = s->atlas->regions.at;
    while (!r->leaf) {
        const double gap = s->point[r->axis] - r->cut;
        descend(s, &regions[r->lower + (gap >= 0)]);
        if (!s->query.leaves || gap * gap >= s->worst)
            return;
        r = &regions[r->lower + !(gap >= 0)];
    }
    scan(s, r);
}

/* Rounding to floats moves the point, and any near it, by 2^-23 of their distance from the origin.
 * That is nothing beside a distance of 2^-10 of it. */
void bw_atlas_ask(const bw_atlas *a, const double *point, bw_query query, bw_near *near)
{
    near->count = 0;
    if (!a->count)
        return;
    search s; /* an initialiser would clear all the floats */
    s.atlas = a;
    s.point = point;
    s.query = query;
    s.near = near;
    s.worst = s.trusted = INFINITY;
    if (a->metric->count <= MOST_FLOATS) {
        for (size_t i = 0; i < a->metric->count; i++)
            s.floats[i] = to_float(point[i] - a->origin[i]);
        s.trusted = 0x1p-20 * bw_metric_square(a->metric, point, a->origin) + 1 / LARGEST_SQUARE;
    }
    descend(&s, a->regions.at);
}

/* Any sample gives a bound, and those near the centre give the best. */
double bw_atlas_farthest(const bw_atlas *a, const bw_interval *x, size_t leaves, double *centre,
                         const double **sample)
{
    enum { TRIED = 3 };
    bw_near near;
    bw_metric_centre(a->metric, x, centre);
    bw_atlas_search(a, centre, TRIED, leaves, &near);
    double least = INFINITY;
    *sample = NULL;
    for (int i = 0; i < near.count; i++) {
        const double square = bw_metric_farthest(a->metric, x, near.points[i]);
        *sample = square < least ? near.points[i] : *sample;
        least = bw_min(square, least);
    }
    return least;
}
