#include "core/problem/cut.h"

/* A point inside [lo, inf). From a million on each cut squares the reach, so a dozen pass all the
 * doubles. */
static double cut_of_ray(double lo)
{
    return lo < -1 ? 0 : lo < 1 ? lo + 2 : bw_min(lo * (lo < 1e6 ? 16 : lo), DBL_MAX);
}

double bw_cut_by_magnitude(bw_interval x, double smallest)
{
    if (x.neg_lo > 0 && x.hi > 0)
        return 0;
    const double near = bw_max(-bw_min(x.neg_lo, x.hi), smallest);
    return (x.hi > 0 ? 1 : -1) * sqrt(near) * sqrt(bw_magnitude(x));
}

/* Halving a huge range would take hundreds of splits to get to numbers of ordinary size. */
static double cut_of_huge(bw_interval x)
{
    const double cut = x.hi == INFINITY || (x.hi > x.neg_lo && x.neg_lo < INFINITY)
                           ? cut_of_ray(bw_lo(x))
                           : -cut_of_ray(-x.hi);
    return (bw_lo(x) < cut && cut < x.hi) || !bw_is_bounded(x) ? cut : bw_cut_by_magnitude(x, 1);
}

double bw_cut_point(bw_interval x, double share)
{
    const double size = bw_magnitude(x);
    if (size >= BW_HUGE && size / 16 > -bw_min(x.neg_lo, x.hi))
        return cut_of_huge(x);
    const double cut = share * x.hi - (1 - share) * x.neg_lo;
    return bw_lo(x) < cut && cut < x.hi ? cut : nextafter(bw_lo(x), INFINITY);
}
