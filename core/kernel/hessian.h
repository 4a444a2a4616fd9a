/* The second derivatives of one expression, on a tape. */
#ifndef BW_HESSIAN_H
#define BW_HESSIAN_H

#include "core/kernel/jacobian.h"

typedef struct {
    uint32_t first, second; /* variables, with first <= second */
} bw_variable_pair;

/* Where the tape is defined and continuous on a box, so are the expression and its gradient, and
 * Taylor's theorem holds there with a remainder of second order. */
typedef struct {
    bw_jacobian gradient;
    BW_ARRAY(bw_variable_pair) pairs; /* those whose derivative is not always 0 */
    bw_tape tape; /* output k is the derivative by pair k; the expression and its gradient follow */
} bw_hessian;

/* The term of the remainder d H d / 2 for one pair, whose d multiply to at most `product` in size.
 * A square is never negative. Needs upward rounding. */
static inline bw_interval bw_bend(bw_variable_pair pair, bw_interval curvature, double product)
{
    if (pair.first == pair.second)
        return (bw_interval){0.5 * product * bw_max(curvature.neg_lo, 0),
                             0.5 * product * bw_max(curvature.hi, 0)};
    const double size = product * bw_magnitude(curvature);
    return (bw_interval){size, size};
}

/* `graph` grows. On failure the result must still be freed. Call under rounding to nearest. */
bool bw_hessian_init(bw_hessian *hessian, bw_graph *graph, bw_walk *walk, bw_node_id expression);
void bw_hessian_free(bw_hessian *hessian);

#endif
