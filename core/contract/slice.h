/* Cutting an interval into slices. */
#ifndef BW_SLICE_H
#define BW_SLICE_H

#include <stdint.h>
#include <string.h>

#include "core/base/interval.h"

/* The place of a double among all doubles, and back. */
static inline int64_t bw_rank_of(double x)
{
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static inline double bw_of_rank(int64_t rank)
{
    int64_t bits = rank < 0 ? -rank : rank;
    double size;
    memcpy(&size, &bits, sizeof size);
    return rank < 0 ? -size : size;
}

/* Fills cuts[0 .. count] so that the slices between them cover x, for a count of at least 2. The
 * slices of an unbounded interval hold equally many doubles. */
static inline void bw_slice_evenly(bw_interval x, int count, double *cuts)
{
    const double lo = bw_lo(x), step = bw_width(x) / count;
    cuts[0] = lo;
    for (int i = 1; i < count; i++) {
        double cut =
            step <= DBL_MAX
                ? lo + step * i
                : bw_of_rank(bw_rank_of(lo) / count * (count - i) + bw_rank_of(x.hi) / count * i);
        cuts[i] = bw_min(bw_max(bw_max(cut, cuts[i - 1]), -DBL_MAX), bw_min(x.hi, DBL_MAX));
    }
    cuts[count] = x.hi;
}

#endif
