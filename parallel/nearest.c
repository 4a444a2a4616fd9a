#include "parallel/nearest.h"

static double finite_middle(bw_interval x)
{
    return bw_middle(bw_meet(x, bw_between(-DBL_MAX, DBL_MAX)));
}

/* Across the greatest difference from the parent, so that flat sets are not cut along their flat
 * sides. */
static void orient(bw_sample *sample, const bw_sample *parent, size_t variables)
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
    bw_sample *sample = memory, *parent = NULL;
    atomic_init(&sample->sides[0], NULL);
    atomic_init(&sample->sides[1], NULL);
    memcpy(sample->x, x, nearest->variables * sizeof *x);
    for (_Atomic(bw_sample *) *link = &nearest->root;;) {
        bw_sample *next = atomic_load_explicit(link, memory_order_acquire);
        if (!next) {
            orient(sample, parent, nearest->variables);
            if (atomic_compare_exchange_strong(link, &next, sample))
                return;
        }
        parent = next;
        link = &parent->sides[finite_middle(x[parent->axis]) >= parent->middle];
    }
}

/* Every sample beyond a plane has a point beyond it, at least as far from the back of x. */
static double search(size_t variables, bw_sample *node, const bw_interval *x, double best)
{
    while (node) {
        best = bw_min(bw_squared_distance(variables, x, node->x), best);
        const double reach[2] = {x[node->axis].hi - node->middle,
                                 node->middle + x[node->axis].neg_lo};
        const int far = reach[1] > reach[0];
        bw_sample *near_side = atomic_load_explicit(&node->sides[!far], memory_order_acquire);
        if (reach[far] * reach[far] >= best) {
            node = near_side;
            continue;
        }
        if (near_side)
            best = search(variables, near_side, x, best);
        node = reach[far] * reach[far] < best
                   ? atomic_load_explicit(&node->sides[far], memory_order_acquire)
                   : NULL;
    }
    return best;
}

double bw_nearest_distance(bw_nearest *nearest, const bw_interval *x, double bound)
{
    for (size_t v = 0; v < nearest->variables; v++)
        if (!bw_is_bounded(x[v]))
            return bound;
    return search(nearest->variables, atomic_load_explicit(&nearest->root, memory_order_acquire), x,
                  bound);
}
