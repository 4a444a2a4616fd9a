#include "strategies/reduce/box_tree.h"

#include <stdlib.h>

#include "core/base/interval.h"

/* The boxes of a leaf. Cuts are at least FEWEST apart, so a cut's place names its two nodes. */
enum { FEWEST = 8, MOST = 24 };
enum { MOST_SAMPLES = 31 };
#define NO_SET UINT32_MAX

static double *row_at(const bw_box_tree *t, size_t i) { return t->rows + i * t->columns; }
static double *hull_at(const bw_box_tree *t, size_t node) { return t->hulls + node * t->columns; }

double bw_box_tree_bytes(size_t columns)
{
    return sizeof(uint32_t) +
           2.0 * (double)(sizeof(bw_box_node) + columns * sizeof(double)) / FEWEST;
}

bool bw_box_tree_init(bw_box_tree *t)
{
    const size_t nodes = 2 * ((size_t)t->count / FEWEST + 1);
    t->nodes = bw_allocate_lazily(nodes, sizeof *t->nodes);
    t->hulls = bw_allocate_lazily(nodes, t->columns * sizeof *t->hulls);
    t->sets = bw_allocate_lazily((size_t)t->count + 1, sizeof *t->sets);
    if (t->nodes)
        t->nodes[BW_BOX_ROOT] = (bw_box_node){.past = t->count};
    return t->nodes && t->hulls && t->sets;
}

void bw_box_tree_free(bw_box_tree *t)
{
    free(t->nodes);
    free(t->hulls);
    free(t->sets);
}

/* Twice the centre, kept finite. */
static double key_of(const double *bounds)
{
    return bw_max(bounds[0], -1e300) + bw_min(bounds[1], 1e300);
}

/* The column of the axis along which the most boxes seem to lie side by side. That needs no common
 * unit, and takes the values of a discrete variable apart first. */
static size_t choose_column(const bw_box_tree *t, const double *const *samples, int count)
{
    size_t best = t->axes[0].column;
    double most = 0;
    for (const bw_box_axis *axis = t->axes; axis < t->axes + t->axis_count; axis++) {
        double least_key = INFINITY, greatest_key = -INFINITY, widths = 1e-300;
        for (int i = 0; i < count; i++) {
            const double *bounds = samples[i] + axis->column;
            least_key = bw_min(key_of(bounds), least_key);
            greatest_key = bw_max(key_of(bounds), greatest_key);
            widths += bw_min(bounds[1] - bounds[0], 1e300);
        }
        const double across = (greatest_key - least_key) / widths;
        if (across > most) {
            most = across;
            best = axis->column;
        }
    }
    return best;
}

/* The key nearest to the median that has a smaller one before it, so that equal keys stay together.
 */
static double choose_pivot(const double *const *samples, int count, size_t column)
{
    double keys[MOST_SAMPLES] = {0};
    for (int i = 0; i < count; i++) {
        const double key = key_of(samples[i] + column);
        int place = i;
        for (; place > 0 && keys[place - 1] > key; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
    for (int below = count / 2, above = below + 1; below > 0; below--, above++)
        if (keys[below - 1] < keys[below] || keys[above - 1] < keys[above])
            return keys[keys[below - 1] < keys[below] ? below : above];
    return keys[0];
}

/* Returns the first row whose key is not below the pivot. */
static uint32_t partition(bw_box_tree *t, uint32_t first, uint32_t past, size_t column,
                          double pivot)
{
    for (;;) {
        while (first < past && key_of(row_at(t, first) + column) < pivot)
            first++;
        while (first < past && !(key_of(row_at(t, past - 1) + column) < pivot))
            past--;
        if (first == past)
            return first;
        double *a = row_at(t, first++), *b = row_at(t, --past);
        for (size_t i = 0; i < t->columns; i++) {
            const double kept = a[i];
            a[i] = b[i];
            b[i] = kept;
        }
    }
}

void bw_box_tree_divide(bw_box_tree *t, uint32_t node)
{
    const uint32_t first = t->nodes[node].first, past = t->nodes[node].past, size = past - first;
    if (size <= MOST)
        return;
    const double *samples[MOST_SAMPLES];
    const int count = size < 16 * MOST ? 7 : MOST_SAMPLES;
    for (int i = 0; i < count; i++)
        samples[i] = row_at(t, first + (size_t)size * (size_t)(2 * i + 1) / (size_t)(2 * count));
    const size_t column = choose_column(t, samples, count);
    uint32_t cut = partition(t, first, past, column, choose_pivot(samples, count, column));
    /* Each half gets a share, which bounds the depth. */
    const uint32_t least = size / 16 > FEWEST ? size / 16 : FEWEST;
    cut = cut == first          ? first + size / 2
          : cut < first + least ? first + least
          : cut > past - least  ? past - least
                                : cut;
    const uint32_t halves = t->nodes[node].halves = 2 * (cut / FEWEST);
    t->nodes[halves] = (bw_box_node){first, .past = cut};
    t->nodes[halves + 1] = (bw_box_node){cut, .past = past};
}

/* If two boxes touch, so do any two that hold them. That makes it a test for hulls too. */
static inline bool touch(const bw_box_tree *t, const double *one, const double *other)
{
    for (const bw_box_axis *axis = t->axes; axis < t->axes + t->axis_count; axis++) {
        const double *a = one + axis->column, *b = other + axis->column;
        if ((a[0] > b[1]) | (b[0] > a[1]) &&
            !(bw_min(a[0], b[0]) <= axis->seam[0] && bw_max(a[1], b[1]) >= axis->seam[1]))
            return false;
    }
    return true;
}

static inline uint32_t find(uint32_t *sets, uint32_t i)
{
    while (sets[i] != i)
        i = sets[i] = sets[sets[i]];
    return i;
}

/* Of two roots. Returns the one that stays. */
static uint32_t unite(uint32_t *sets, uint32_t a, uint32_t b)
{
    return a < b ? (sets[b] = a) : (sets[a] = b);
}

static bool are_one_set(const bw_box_tree *t, const bw_box_node *a, const bw_box_node *b)
{
    return a->is_one_set && b->is_one_set && find(t->sets, a->first) == find(t->sets, b->first);
}

static void note_if_one_set(bw_box_tree *t, bw_box_node *node)
{
    if (node->is_one_set)
        return;
    if (node->halves) {
        node->is_one_set = are_one_set(t, &t->nodes[node->halves], &t->nodes[node->halves + 1]);
        return;
    }
    const uint32_t root = find(t->sets, node->first);
    uint32_t i = node->first + 1;
    while (i < node->past && find(t->sets, i) == root)
        i++;
    node->is_one_set = i >= node->past;
}

/* Joins a box with those of a leaf, up to a row. */
static void join_box(bw_box_tree *t, uint32_t box, const bw_box_node *leaf, uint32_t past)
{
    uint32_t root = find(t->sets, box);
    for (uint32_t i = past; i-- > leaf->first;) {
        if (t->sets[i] != root && touch(t, row_at(t, box), row_at(t, i)))
            root = unite(t->sets, root, find(t->sets, i));
        if (leaf->is_one_set && t->sets[i] == root)
            return;
    }
}

static void join_across(bw_box_tree *t, uint32_t one, uint32_t other)
{
    bw_box_node *a = &t->nodes[one], *b = &t->nodes[other];
    if (!touch(t, hull_at(t, one), hull_at(t, other)) || are_one_set(t, a, b))
        return;
    if (!a->halves && !b->halves) {
        for (uint32_t i = a->first; i < a->past; i++)
            if (touch(t, row_at(t, i), hull_at(t, other))) {
                join_box(t, i, b, b->past);
                if (are_one_set(t, a, b))
                    return;
            }
        note_if_one_set(t, b);
    } else if (a->past - a->first >= b->past - b->first) {
        join_across(t, a->halves, other);
        join_across(t, a->halves + 1, other);
    } else {
        join_across(t, other, one);
    }
    note_if_one_set(t, a);
}

/* Of rows that follow each other. */
static void set_hull(const bw_box_tree *t, double *hull, const double *rows, size_t count)
{
    for (const bw_box_axis *axis = t->axes; axis < t->axes + t->axis_count; axis++) {
        double lo = INFINITY, hi = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            lo = bw_min(rows[i * t->columns + axis->column], lo);
            hi = bw_max(rows[i * t->columns + axis->column + 1], hi);
        }
        hull[axis->column] = lo;
        hull[axis->column + 1] = hi;
    }
}

void bw_box_tree_join(bw_box_tree *t, uint32_t node)
{
    bw_box_node *own = &t->nodes[node];
    if (own->halves) {
        set_hull(t, hull_at(t, node), hull_at(t, own->halves), 2);
        join_across(t, own->halves, own->halves + 1);
    } else {
        set_hull(t, hull_at(t, node), row_at(t, own->first), own->past - own->first);
        for (uint32_t i = own->first; i < own->past; i++) {
            t->sets[i] = i;
            join_box(t, i, own, i);
        }
    }
    note_if_one_set(t, own);
}

void bw_box_tree_build(bw_box_tree *t, uint32_t node)
{
    bw_box_tree_divide(t, node);
    const uint32_t halves = t->nodes[node].halves;
    if (halves) {
        bw_box_tree_build(t, halves);
        bw_box_tree_build(t, halves + 1);
    }
    bw_box_tree_join(t, node);
}

/* A row points to an earlier one, which has its number already. */
uint32_t bw_box_tree_number(bw_box_tree *t)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < t->count; i++)
        t->sets[i] = t->sets[i] == i ? count++ : t->sets[t->sets[i]];
    return count;
}

/* Returns false once it meets a second set. */
static bool locate_in(const bw_box_tree *t, uint32_t node, const double *row, uint32_t *set)
{
    const bw_box_node *own = &t->nodes[node];
    if (!touch(t, hull_at(t, node), row))
        return true;
    if (own->halves)
        return locate_in(t, own->halves, row, set) && locate_in(t, own->halves + 1, row, set);
    for (uint32_t i = own->first; i < own->past; i++)
        if (touch(t, row_at(t, i), row)) {
            if (*set != NO_SET && *set != t->sets[i])
                return false;
            *set = t->sets[i];
        }
    return true;
}

bool bw_box_tree_locate(const bw_box_tree *t, const double *row, uint32_t *set)
{
    *set = NO_SET;
    return locate_in(t, BW_BOX_ROOT, row, set) && *set != NO_SET;
}
