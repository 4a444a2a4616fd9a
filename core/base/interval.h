/* One closed interval of reals, stored as (-lo, hi) so that rounding upward widens both ends.
 *
 * Contract of every interval function in Boxwood: the result contains the exact result for each
 * choice of reals from the operands. Arithmetic needs upward rounding (core/base/rounding.h). */
#ifndef BW_INTERVAL_H
#define BW_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

typedef struct {
    double neg_lo, hi;
} bw_interval;

/* Bounds from this size on are seldom meant; and those from the second on stand for none. */
#define BW_LARGE 2e6
#define BW_HUGE 1e14

/* The least positive double. With -frounding-math, gcc converts DBL_TRUE_MIN from a long double at
 * each use. */
#define BW_TINIEST 0x1p-1074

/* Unlike fmin and fmax these are single instructions. They return b if either is NaN. */
static inline double bw_min(double a, double b) { return a < b ? a : b; }
static inline double bw_max(double a, double b) { return a > b ? a : b; }

static inline bw_interval bw_between(double lo, double hi) { return (bw_interval){-lo, hi}; }
static inline bw_interval bw_point(double x) { return (bw_interval){-x, x}; }
static inline bw_interval bw_entire(void) { return (bw_interval){INFINITY, INFINITY}; }

static inline double bw_lo(bw_interval x) { return -x.neg_lo; }
static inline double bw_width(bw_interval x) { return x.neg_lo + x.hi; }
static inline double bw_magnitude(bw_interval x) { return bw_max(x.neg_lo, x.hi); }
static inline bool bw_is_empty(bw_interval x) { return !(bw_width(x) >= 0); }
static inline bool bw_is_point(bw_interval x) { return bw_lo(x) == x.hi; }
static inline bool bw_is_bounded(bw_interval x) { return bw_magnitude(x) <= DBL_MAX; }
static inline bool bw_has_zero(bw_interval x) { return x.neg_lo >= 0 && x.hi >= 0; }

static inline bool bw_is_subset(bw_interval x, bw_interval outer)
{
    return x.neg_lo <= outer.neg_lo && x.hi <= outer.hi;
}

/* Finite, so that a bound which becomes finite counts as a large gain. */
static inline double bw_capped_width(bw_interval x)
{
    return bw_min(x.neg_lo, DBL_MAX / 2) + bw_min(x.hi, DBL_MAX / 2);
}

/* A point of the bounded interval x, near its middle. */
static inline double bw_middle(bw_interval x)
{
    return bw_min(bw_max(0.5 * x.hi - 0.5 * x.neg_lo, bw_lo(x)), x.hi);
}

/* A NaN in `by` leaves that bound of x as it is. */
static inline bw_interval bw_meet(bw_interval x, bw_interval by)
{
    return (bw_interval){bw_min(by.neg_lo, x.neg_lo), bw_min(by.hi, x.hi)};
}

static inline bw_interval bw_hull(bw_interval a, bw_interval b)
{
    return (bw_interval){bw_max(a.neg_lo, b.neg_lo), bw_max(a.hi, b.hi)};
}

static inline bw_interval bw_negate(bw_interval x) { return (bw_interval){x.hi, x.neg_lo}; }

static inline bw_interval bw_add(bw_interval x, bw_interval y)
{
    return (bw_interval){x.neg_lo + y.neg_lo, x.hi + y.hi};
}
static inline bw_interval bw_sub(bw_interval x, bw_interval y) { return bw_add(x, bw_negate(y)); }

/* No point of x is further than this from the centre. */
static inline double bw_radius_about(bw_interval x, double centre)
{
    return bw_max(x.hi - centre, centre + x.neg_lo);
}

/* Unless both operands are bounded, the result may be NaN. */
static inline bw_interval bw_scale(double k, bw_interval x)
{
    return (bw_interval){bw_max(k * x.neg_lo, -k * x.hi), bw_max(k * x.hi, -k * x.neg_lo)};
}

/* An unbounded operand gives the whole line. */
static inline bw_interval bw_mul(bw_interval x, bw_interval y)
{
    const bw_interval product = bw_hull(bw_scale(-x.neg_lo, y), bw_scale(x.hi, y));
    return bw_width(x) + bw_width(y) < INFINITY ? product : bw_entire();
}

static inline bw_interval bw_empty(void) { return (bw_interval){-INFINITY, -INFINITY}; }

/* An infinite end stands for reals, so zero times it is zero. */
static inline double bw_times_ends(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* As bw_mul, but sharp for unbounded operands too. */
static inline bw_interval bw_times(bw_interval x, bw_interval y)
{
    return (bw_interval){
        bw_max(bw_max(bw_times_ends(x.neg_lo, y.hi), bw_times_ends(x.hi, y.neg_lo)),
               bw_max(bw_times_ends(-x.neg_lo, y.neg_lo), bw_times_ends(-x.hi, y.hi))),
        bw_max(bw_max(bw_times_ends(x.hi, y.hi), bw_times_ends(x.neg_lo, y.neg_lo)),
               bw_max(bw_times_ends(-x.neg_lo, y.hi), bw_times_ends(-x.hi, y.neg_lo)))};
}

/* For a bounded y that does not hold zero. */
static inline bw_interval bw_divide(bw_interval x, bw_interval y)
{
    x = y.hi < 0 ? bw_negate(x) : x;
    y = y.hi < 0 ? bw_negate(y) : y;
    return (bw_interval){x.neg_lo / (x.neg_lo > 0 ? bw_lo(y) : y.hi),
                         x.hi / (x.hi > 0 ? bw_lo(y) : y.hi)};
}

/* False also for [inf, inf], and for a bound that is not a number. */
static inline bool bw_holds_a_real(bw_interval x)
{
    return bw_lo(x) <= x.hi && x.neg_lo > -INFINITY && x.hi > -INFINITY;
}

#endif
