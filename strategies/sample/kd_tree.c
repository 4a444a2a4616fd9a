#include "strategies/sample/kd_tree.h"

#include "strategies/sample/kd_nodes.h"

void bw_kd_tree_free(bw_kd_tree *tree)
{
    bw_store_free(&tree->leaves);
    bw_store_free(&tree->pairs);
}

size_t bw_leaf_bytes(const bw_metric *metric)
{
    return sizeof(bw_leaf) + metric->count * BW_BLOCK * sizeof(float);
}

void bw_kd_tree_restock(bw_kd_tree *tree, bw_store *leaves)
{
    while (tree->count && tree->leaves.free_count < BW_LEAVES_FOR_A_POINT && leaves->free_count)
        bw_store_release(&tree->leaves, bw_store_take(leaves));
}

/* Two regions, of which the first `count` have an empty leaf. */
static bw_region *new_pair(bw_kd_tree *tree, size_t count)
{
    if (!tree->leaves.stride) {
        bw_store_init(&tree->leaves, bw_leaf_bytes(tree->metric), tree->budget);
        bw_store_init(&tree->pairs, 2 * sizeof(bw_region), tree->budget);
    }
    if (!bw_store_reserve(&tree->pairs, 1) || !bw_store_reserve(&tree->leaves, count))
        return NULL;
    bw_region *pair = (void *)bw_store_take(&tree->pairs);
    for (size_t i = 0; i < count; i++)
        pair[i] = (bw_region){.leaf = (bw_leaf *)(void *)bw_store_take(&tree->leaves)};
    return pair;
}

static uint32_t widest_axis(const bw_kd_tree *tree, const bw_leaf *full)
{
    uint32_t axis = 0;
    float widest = 0;
    for (uint32_t i = 0; i < tree->metric->count; i++) {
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
static void sort_along(const bw_leaf *full, uint32_t axis, int order[BW_BLOCK])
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

static bool halve(bw_kd_tree *tree, bw_region *whole)
{
    enum { HALF = BW_BLOCK / 2 };
    const bw_leaf *full = whole->leaf;
    int order[BW_BLOCK];
    if (!(whole->halves = new_pair(tree, 2)))
        return false;
    whole->axis = widest_axis(tree, full);
    sort_along(full, whole->axis, order);
    whole->cut = full->points[order[HALF]][whole->axis];
    for (size_t side = 0; side < 2; side++) {
        bw_leaf *half = whole->halves[side].leaf;
        const int *places = order + side * HALF;
        for (size_t k = 0; k < HALF; k++)
            half->points[k] = full->points[places[k]];
        for (size_t row = 0; row < tree->metric->count * BW_BLOCK; row += BW_BLOCK)
            for (size_t k = 0; k < HALF; k++)
                half->block[row + k] = full->block[row + (size_t)places[k]];
        atomic_init(&whole->halves[side].count, HALF);
    }
    atomic_store_explicit(&whole->leaf, NULL, memory_order_release);
    return true;
}

/* A search loads whole vectors, this lane among them, but drops the lanes past the count that it
 * has read. ThreadSanitizer cannot know that. */
__attribute__((no_sanitize("thread"), noinline)) static void
fill_lane(const bw_kd_tree *tree, float *lane, const double *point)
{
    for (size_t i = 0; i < tree->metric->count; i++)
        lane[i * BW_BLOCK] = bw_to_float(point[i] - tree->origin[i]);
}

#ifdef __x86_64__
__attribute__((target("prfchw"))) /* or it would ask for one more copy */
#endif
void bw_kd_tree_expect(const bw_kd_tree *tree, const double *point)
{
    const bw_region *r = atomic_load_explicit(&tree->root, memory_order_acquire);
    const bw_leaf *leaf = NULL;
    while (r && !(leaf = atomic_load_explicit(&r->leaf, memory_order_acquire)))
        r = &r->halves[point[r->axis] >= r->cut];
    const uint32_t lane = r ? atomic_load_explicit(&r->count, memory_order_relaxed) : BW_BLOCK;
    if (lane == BW_BLOCK)
        return;
    for (size_t i = 0; i < tree->metric->count; i++)
        __builtin_prefetch(&leaf->block[i * BW_BLOCK + lane], 1);
    __builtin_prefetch(&leaf->points[lane], 1);
    __builtin_prefetch(r, 1);
    __builtin_prefetch(&tree->count, 1);
}

bool bw_kd_tree_add(bw_kd_tree *tree, const double *point)
{
    bw_region *root = tree->count ? tree->root : new_pair(tree, 1), *r = root;
    if (!root)
        return false;
    if (!tree->count)
        tree->origin = point;
    while (!r->leaf || r->count == BW_BLOCK) {
        if (r->leaf && !halve(tree, r))
            return false;
        r = &r->halves[point[r->axis] >= r->cut];
    }
    fill_lane(tree, r->leaf->block + r->count, point);
    r->leaf->points[r->count] = point;
    atomic_store_explicit(&r->count, r->count + 1, memory_order_release);
    if (!tree->count++)
        atomic_store_explicit(&tree->root, root, memory_order_release);
    return true;
}
