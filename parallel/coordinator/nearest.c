#include "parallel/coordinator/nearest.h"

/* Keeps a lower bound below the rounding errors of the distances that it is compared with. */
#define SLACK (1 - 0x1p-30)

static double finite_middle(bw_interval x)
{
    return bw_middle(bw_meet(x, bw_between(-DBL_MAX, DBL_MAX)));
}

/* Across the greatest difference from the parent, so that flat sets are not cut along their flat
 * sides. */
static void orient(bw_eps_box *sample, const bw_eps_box *parent, size_t variables)
{
    double greatest = -1;
    for (uint32_t v = 0; v < variables; v++) {
        double gap = parent ? fabs(finite_middle(sample->x[v]) - finite_middle(parent->x[v])) : 0;
        if (gap > greatest) {
            greatest = gap;
            sample->axis = v;
        }
    }
    sample->middle = finite_middle(sample->x[sample->axis]);
}

void bw_nearest_insert(bw_nearest *nearest, void *memory, const bw_interval *x)
{
    bw_eps_box *sample = memory, *parent = NULL;
    atomic_init(&sample->sides[0], NULL);
    atomic_init(&sample->sides[1], NULL);
    memcpy(sample->x, x, nearest->variables * sizeof *x);
    for (_Atomic(bw_eps_box *) *link = &nearest->root;;) {
        bw_eps_box *next = atomic_load_explicit(link, memory_order_acquire);
        if (!next) {
            orient(sample, parent, nearest->variables);
            if (atomic_compare_exchange_strong(link, &next, sample))
                return;
        }
        parent = next;
        link = &parent->sides[finite_middle(x[parent->axis]) >= parent->middle];
    }
}

/* Along each axis, an eps-box is at least half the width of x from one end of it; `least` is the
 * sum of those squares, or less. Beyond a plane it is also as far from the back of x as the plane.
 */
static double search(const bw_nearest *nearest, bw_eps_box *node, const bw_interval *x,
                     double least, double best)
{
    while (node) {
        best = bw_min(bw_squared_distance(nearest->variables, x, node->x), best);
        const double below = x[node->axis].hi - node->middle,
                     above = node->middle + x[node->axis].neg_lo;
        const double reach = bw_max(below, above), half = 0.5 * (below + above);
        const double beyond = (least + (reach - half) * (reach + half) * SLACK) * nearest->leeway;
        const int far = above > below;
        bw_eps_box *near_side = atomic_load_explicit(&node->sides[!far], memory_order_acquire);
        if (beyond >= best) {
            node = near_side;
            continue;
        }
        if (near_side)
            best = search(nearest, near_side, x, least, best);
        node = beyond < best ? atomic_load_explicit(&node->sides[far], memory_order_acquire) : NULL;
    }
    return best;
}

double bw_nearest_distance(bw_nearest *nearest, const bw_interval *x, double bound)
{
    const double least = 0.25 * SLACK * bw_squared_distance(nearest->variables, x, x);
    if (!(least < INFINITY))
        return bound;
    return search(nearest, atomic_load_explicit(&nearest->root, memory_order_acquire), x, least,
                  bound);
}

/* No part of x is nearer to the eps-box than this. */
static inline double squared_gap(size_t variables, const bw_interval *x, const bw_eps_box *sample)
{
    double sum = 0;
    for (size_t v = 0; v < variables; v++) {
        /* Not the difference's maximum with 0, which compiles to a branch. */
        const bw_interval both = bw_meet(x[v], sample->x[v]);
        const double gap = both.neg_lo + bw_min(both.hi, -both.neg_lo);
        sum += gap * gap;
    }
    return sum;
}

/* Breadth first and without branches: which sides to visit cannot be predicted, and the nodes of a
 * level do not wait for each other. */
bool bw_neighbours_find(bw_neighbours *n, bw_nearest *nearest, const bw_interval *x, double key)
{
    enum { MOST_VISITS = 1024 };
    bw_eps_box *queue[MOST_VISITS + 1];
    queue[0] = atomic_load_explicit(&nearest->root, memory_order_acquire);
    const double reach = sqrt(key);
    int count = 0;
    for (int next = 0, end = queue[0] != NULL; next < end; next++) {
        if (count == BW_MAX_NEIGHBOURS || end >= MOST_VISITS)
            return false;
        bw_eps_box *node = queue[next];
        const bw_interval along = x[node->axis];
        bw_eps_box *below = atomic_load_explicit(&node->sides[0], memory_order_acquire);
        bw_eps_box *above = atomic_load_explicit(&node->sides[1], memory_order_acquire);
        queue[end] = below;
        end += (below != NULL) & (-along.neg_lo - node->middle <= reach);
        queue[end] = above;
        end += (above != NULL) & (node->middle - along.hi <= reach);
        n->at[count] = node;
        count += squared_gap(nearest->variables, x, node) <= key;
    }
    n->count = count;
    return true;
}

void bw_neighbours_narrow(bw_neighbours *n, size_t variables, const bw_interval *x, double key)
{
    int kept = 0;
    for (int i = 0; i < n->count; i++) {
        const bw_eps_box *sample = n->at[kept] = n->at[i];
        kept += squared_gap(variables, x, sample) <= key;
    }
    n->count = kept;
}

double bw_neighbours_distance(const bw_neighbours *n, size_t variables, const bw_interval *x,
                              double bound)
{
    for (int i = 0; i < n->count; i++)
        bound = bw_min(bw_squared_distance(variables, x, n->at[i]->x), bound);
    return bound;
}
