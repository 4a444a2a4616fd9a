/* Searching a k-d tree. */
#include "strategies/sample/kd_nodes.h"

enum { MOST_FLOATS = 4096 };
#define LARGEST_SQUARE 1e30 /* that floats hold with room to spare */

typedef struct {
    const bw_kd_tree *tree;
    const bw_block_scan *scan;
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

static void scan(search *s, const bw_leaf *leaf, uint32_t count)
{
    const bw_kd_tree *tree = s->tree;
    alignas(BW_CACHE_LINE) float rough[BW_BLOCK];
    const bool has_floats = s->trusted < LARGEST_SQUARE;
    const double limit = bw_max(s->worst, s->trusted);
    const bw_lanes below = has_floats
                               ? s->scan->find_near_roughly(leaf->block, tree->metric->count,
                                                            s->floats, bw_to_float(limit), rough)
                               : 0;
    BW_EACH_LANE (k, bw_first_lanes((int)count) & (limit < LARGEST_SQUARE ? below : UINT64_MAX)) {
        const double square = has_floats && rough[k] >= s->trusted && rough[k] < LARGEST_SQUARE
                                  ? rough[k]
                                  : bw_metric_square(tree->metric, s->point, leaf->points[k]);
        if (square < s->worst)
            note(s, leaf->points[k], square);
    }
    const bool has_enough = s->near->count && s->near->squares[0] <= s->query.enough;
    s->query.leaves = has_enough ? 0 : s->query.leaves - 1;
}

/* In many dimensions the far side is nearly always searched next. */
static inline void fetch_ahead(const bw_region *r)
{
    enum { BYTES = 4 * BW_CACHE_LINE }; /* more gains nothing */
    const bw_leaf *leaf = atomic_load_explicit(&r->leaf, memory_order_acquire);
    if (leaf)
        bw_prefetch(leaf->block, BYTES);
    else
        __builtin_prefetch(r->halves);
}

static void descend(search *s, const bw_region *r)
{
    const bw_leaf *leaf;
    while (!(leaf = atomic_load_explicit(&r->leaf, memory_order_acquire))) {
        const double gap = s->point[r->axis] - r->cut;
        fetch_ahead(&r->halves[!(gap >= 0)]);
        descend(s, &r->halves[gap >= 0]);
        if (!s->query.leaves || gap * gap >= s->worst)
            return;
        r = &r->halves[!(gap >= 0)];
    }
    scan(s, leaf, atomic_load_explicit(&r->count, memory_order_acquire));
}

/* Rounding to floats moves the point, and any near it, by 2^-23 of their distance from the origin.
 * That is nothing beside a distance of 2^-10 of it. */
void bw_kd_tree_ask(const bw_kd_tree *tree, const double *point, bw_query query, bw_near *near)
{
    near->count = 0;
    const bw_region *root = atomic_load_explicit(&tree->root, memory_order_acquire);
    if (!root)
        return;
    search s; /* an initialiser would clear all the floats */
    s.tree = tree;
    s.scan = bw_block_scan_for(tree->kernel->isa);
    s.point = point;
    s.query = query;
    s.near = near;
    s.worst = s.trusted = INFINITY;
    if (tree->metric->count <= MOST_FLOATS) {
        for (size_t i = 0; i < tree->metric->count; i++)
            s.floats[i] = bw_to_float(point[i] - tree->origin[i]);
        s.trusted =
            0x1p-20 * bw_metric_square(tree->metric, point, tree->origin) + 1 / LARGEST_SQUARE;
    }
    descend(&s, root);
}

/* Any sample gives a bound, and those near the centre give the best. */
double bw_kd_tree_farthest(const bw_kd_tree *tree, const bw_interval *x, size_t leaves,
                           double *centre, const double **sample)
{
    enum { TRIED = 3 };
    bw_near near;
    bw_metric_centre(tree->metric, x, centre);
    bw_kd_tree_search(tree, centre, TRIED, leaves, &near);
    double least = INFINITY;
    *sample = NULL;
    for (int i = 0; i < near.count; i++) {
        const double square = bw_metric_farthest(tree->metric, x, near.points[i]);
        *sample = square < least ? near.points[i] : *sample;
        least = bw_min(square, least);
    }
    return least;
}
