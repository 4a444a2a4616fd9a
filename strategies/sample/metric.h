/* The distance in which samples are spread: Euclidean, over some variables, each with a weight. */
#ifndef BW_METRIC_H
#define BW_METRIC_H

#include "core/base/array.h"
#include "core/base/interval.h"
#include "core/linalg/dense.h"

typedef struct {
    size_t count, stride; /* a point is a row of `stride` doubles */
    uint32_t *variables;
    double *weights;
    bool is_plain; /* all the variables, with weight 1 */
} bw_metric;

/* An unbounded set has no farthest point, so samples are sought within a million of where a domain
 * starts, and beyond that only if nothing else is left. */
static inline bw_interval bw_window_of(bw_interval domain)
{
    const double edge = bw_min(1e6 - 2 * bw_min(bw_min(domain.neg_lo, domain.hi), 0), DBL_MAX);
    return (bw_interval){domain.neg_lo < INFINITY ? domain.neg_lo : edge,
                         domain.hi < INFINITY ? domain.hi : edge};
}

/* The point that stands for a box. */
static inline void bw_metric_centre(const bw_metric *metric, const bw_interval *x, double *point)
{
    for (size_t i = 0; i < metric->count; i++)
        point[i] = metric->weights[i] *
                   bw_middle(bw_meet(x[metric->variables[i]], bw_between(-DBL_MAX, DBL_MAX)));
}

static inline double bw_metric_square(const bw_metric *metric, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < metric->count; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

/* Under upward rounding, bounds the squared distance from any point of x to the box that `point`
 * stands for. The slack is for the rounding of that point. */
static inline double bw_metric_farthest(const bw_metric *metric, const bw_interval *x,
                                        const double *point)
{
    double sum = 0;
    for (size_t i = 0; i < metric->count; i++) {
        const bw_interval range = x[metric->variables[i]];
        const double reach = bw_max(metric->weights[i] * range.hi - point[i],
                                    metric->weights[i] * range.neg_lo + point[i]) +
                             0x1p-51 * fabs(point[i]);
        sum += reach * reach;
    }
    return sum;
}

#endif
