/* Logarithms to the bases 2 and 10, and their inverses. They are exact at each whole power that is
 * a double, so that log10(n) >= 2 is decided at n = 100. */
#ifndef BW_LOGARITHMS_H
#define BW_LOGARITHMS_H

#include "core/kernel/elementary.h"

INCREASING(map_rough_log2, SLEEF(log2, u10), BW_TINIEST, DBL_MAX, -INFINITY, INFINITY, 1, 0)
INCREASING(map_rough_log10, SLEEF(log10, u10), BW_TINIEST, DBL_MAX, -INFINITY, INFINITY, 1, 0)
INCREASING(map_rough_exp2, SLEEF(exp2, u10), -1076, 1023.99, 0, INFINITY, 0, 1)
INCREASING(map_rough_exp10, SLEEF(exp10, u10), -324, 308.25, 0, INFINITY, 0, 1)

/* base^k for a whole k, or NaN if that is no double. */
static double exact_power(int base, double k)
{
    if (base == 2)
        return k >= -1074 && k <= 1023 ? ldexp(1, (int)k) : NAN;
    if (!(k >= 0 && k <= 22))
        return NAN;
    double power = 1;
    for (int i = 0; i < (int)k; i++)
        power *= 10;
    return power;
}

/* The lanes with a bound at most `slack` past an integer. */
INLINE bw_lanes lanes_near_integers(const span *x, int n, double slack)
{
    bw_lanes lanes = 0;
    for (int i = 0; i < n; i++)
        lanes |= m_lanes(v_le(x[i].neg_lo - v_floor(x[i].neg_lo), v_set(slack)) |
                             v_le(x[i].hi - v_floor(x[i].hi), v_set(slack)),
                         i);
    return lanes;
}

/* Where x >= base^k, its logarithm is at least k; and likewise from above. */
static void map_log(int base, span *z, const span *x, int n)
{
    (base == 2 ? map_rough_log2 : map_rough_log10)(z, x, n);
    BW_EACH_LANE (lane, lanes_near_integers(z, n, 1e-9)) {
        const bw_interval from = get_lane(x, lane), to = get_lane(z, lane);
        const double least = ceil(bw_lo(to)), most = floor(to.hi);
        set_lane(z, lane,
                 bw_between(bw_lo(from) >= exact_power(base, least) ? least : bw_lo(to),
                            from.hi <= exact_power(base, most) ? most : to.hi));
    }
}

/* Where x >= k, its power is at least base^k; and likewise from above. */
static void map_antilog(int base, span *z, const span *x, int n)
{
    (base == 2 ? map_rough_exp2 : map_rough_exp10)(z, x, n);
    BW_EACH_LANE (lane, lanes_near_integers(x, n, 0)) {
        const bw_interval from = get_lane(x, lane),
                          powers = bw_between(exact_power(base, floor(bw_lo(from))),
                                              exact_power(base, ceil(from.hi)));
        set_lane(z, lane, bw_meet(get_lane(z, lane), powers));
    }
}

#endif
