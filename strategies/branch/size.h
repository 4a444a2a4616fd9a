/* How large a box is, in units of eps. */
#ifndef BW_SIZE_H
#define BW_SIZE_H

#include "core/problem/discrete.h"
#include "core/problem/problem.h"
#include "strategies/strategy.h"

/* The logarithm to base 2, within 0.09, of x or of 1 if that is more. It is the double's bits. */
static inline double bw_rough_log2(double x)
{
    int64_t bits;
    x = bw_max(x, 1);
    memcpy(&bits, &x, sizeof bits);
    return (double)bits * 0x1p-52 - 1023;
}

/* About how many halvings would bring each real variable down to eps. */
static inline double bw_halvings_to_eps(const bw_problem *problem, const bw_strategy *strategy,
                                        const bw_box *box)
{
    const double per_eps = 1 / strategy->eps;
    double sum = 0;
    for (size_t v = 0; v < problem->stated; v++)
        if (!problem->discrete_of[v])
            sum += bw_rough_log2(bw_width_in_units(strategy, box->x, v) * per_eps);
    return sum;
}

/* The logarithm to base 2 of how many eps-boxes its solutions may fill: by its volume, or where
 * they form a manifold, by its widest side. Each value of a discrete variable counts, and what lies
 * far out in an unbounded domain counts for little. */
double bw_coarseness(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box);

#endif
