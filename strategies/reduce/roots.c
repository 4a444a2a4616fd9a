#include "strategies/reduce/roots.h"

#include <stdlib.h>

#include "core/newton/prove.h"

/* The box's shadow on a skew line. Boxes that overlap have shadows that overlap, and roots with
 * equal coordinates seldom do. */
static bw_interval shadow(const bw_shape *shape, const bw_box *box)
{
    bw_interval sum = bw_point(0);
    for (size_t v = 0; v < shape->variables; v++)
        sum = bw_add(sum, bw_scale(1 / (M_E + (double)v), box->x[v]));
    return sum;
}

static int by_shadow(const void *a, const void *b, void *shape)
{
    const bw_box *x = *(const bw_box *const *)a, *y = *(const bw_box *const *)b;
    const double u = bw_lo(shadow(shape, x)), v = bw_lo(shadow(shape, y));
    return u != v ? (u > v) - (u < v)
                  : memcmp(x->x, y->x, ((const bw_shape *)shape)->variables * sizeof *x->x);
}

static bw_stage compare(bw_newton *newton, bw_propagator *p, const bw_box *first,
                        const bw_box *second)
{
    const bw_shape *shape = &p->problem->shape;
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_is_empty(bw_meet(first->x[v], second->x[v])))
            return BW_STAGE_CERTIFIED;
    bw_box *both = newton->work[3];
    bw_box_copy(shape, both, first);
    for (size_t v = 0; v < shape->variables; v++)
        both->x[v] = bw_hull(first->x[v], second->x[v]);
    /* Each encloses exactly one root, so if one holds the other, they are the same. */
    const size_t bytes = shape->variables * sizeof *both->x;
    const bool is_nested = !memcmp(both->x, first->x, bytes) || !memcmp(both->x, second->x, bytes);
    const bool has_system =
        !bw_newton_picks(newton) ||
        (!memcmp(bw_box_live(shape, first), bw_box_live(shape, second),
                 shape->words * sizeof(bw_bits)) &&
         bw_newton_pick(newton, p, both) && newton->picked.rows == p->problem->reals);
    return is_nested || (has_system && bw_isolate_root(newton, p, both, newton->work[2]))
               ? BW_STAGE_EMPTY
               : BW_STAGE_UNDECIDED;
}

void bw_merge_roots(bw_newton *newton, bw_propagator *p, const bw_box **roots, size_t count,
                    uint8_t *stages)
{
    bw_shape shape = p->problem->shape;
    qsort_r(roots, count, sizeof *roots, by_shadow, &shape);
    memset(stages, BW_STAGE_CERTIFIED, count);
    for (size_t i = 0; i < count; i++) {
        const double end = shadow(&shape, roots[i]).hi;
        for (size_t k = i + 1;
             stages[i] == BW_STAGE_CERTIFIED && k < count && bw_lo(shadow(&shape, roots[k])) <= end;
             k++)
            if (stages[k] == BW_STAGE_CERTIFIED)
                stages[k] = (uint8_t)compare(newton, p, roots[i], roots[k]);
    }
}
