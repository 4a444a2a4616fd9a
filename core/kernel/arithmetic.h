/* Interval arithmetic on spans. The forward operations are tightest. A `narrow_` function returns
 * its first operand, less points that cannot give a value in z.
 *
 * Operands are not empty, so no stored bound is -inf. An empty operand gives any result: the box
 * holds no solution then, and nothing can be lost. */
#ifndef BW_ARITHMETIC_H
#define BW_ARITHMETIC_H

#include "core/kernel/lanes.h"

INLINE span s_add(span x, span y) { return (span){x.neg_lo + y.neg_lo, x.hi + y.hi}; }
INLINE span s_sub(span x, span y) { return s_add(x, s_negate(y)); }

/* a * y, with NaN for 0 * inf. */
INLINE span times_point(vec a, span y)
{
    return (span){v_abs(a) * v_by_sign(a, y.hi, y.neg_lo), v_abs(a) * v_by_sign(a, y.neg_lo, y.hi)};
}

INLINE span zero_for_nan(span x)
{
    return (span){v_keep(v_eq(x.neg_lo, x.neg_lo), x.neg_lo), v_keep(v_eq(x.hi, x.hi), x.hi)};
}

/* An infinite bound is never reached, so 0 * inf is 0. That is rare, and one sum shows it. */
INLINE span s_mul(span x, span y)
{
    const span by_lo = s_negate(times_point(x.neg_lo, y)), by_hi = times_point(x.hi, y);
    const vec sum = (by_lo.neg_lo + by_lo.hi) + (by_hi.neg_lo + by_hi.hi);
    if (__builtin_expect(m_all(v_eq(sum, sum)), true))
        return s_hull(by_lo, by_hi);
    return s_hull(zero_for_nan(by_lo), zero_for_nan(by_hi));
}

/* x * [lo, hi], for 0 < lo <= hi < inf. */
INLINE span s_scale(span x, vec lo, vec hi)
{
    return (span){v_max(x.neg_lo * lo, x.neg_lo * hi), v_max(x.hi * lo, x.hi * hi)};
}

/* x / y, for a y that has no zero inside it. A zero bound of y makes a quotient infinite. */
INLINE span divide_one_sign(span x, span y)
{
    mask is_negative = v_le(y.hi, v_zero());
    x = s_select(is_negative, s_negate(x), x);
    vec least = v_abs(v_min(y.neg_lo, y.hi)), most = v_abs(v_max(y.neg_lo, y.hi));
    return (span){x.neg_lo / v_select(v_gt(x.neg_lo, v_zero()), least, most),
                  x.hi / v_select(v_gt(x.hi, v_zero()), least, most)};
}

INLINE mask s_straddles_zero(span x) { return v_gt(v_min(x.neg_lo, x.hi), v_zero()); }

INLINE span s_div(span x, span y)
{
    vec unbounded = v_keep(~s_is_zero(x), v_infinity());
    return s_select(s_straddles_zero(y), (span){unbounded, unbounded}, divide_one_sign(x, y));
}

/* x less the open gap between -below and above. */
INLINE span remove_gap(span x, vec below, vec above)
{
    return (span){v_select(v_lt(x.neg_lo, below), v_min(-above, x.neg_lo), x.neg_lo),
                  v_select(v_lt(x.hi, above), v_min(-below, x.hi), x.hi)};
}

/* For z = x * y. */
INLINE span narrow_factor(span x, span z, span y)
{
    if (!m_bits(s_has_zero(y)))
        return s_meet(x, divide_one_sign(z, y));
    mask z_has_zero = s_has_zero(z), y_straddles = s_straddles_zero(y);
    mask has_no_quotient = y_straddles | (z_has_zero & s_has_zero(y));
    span result = s_select(has_no_quotient, x, s_meet(x, divide_one_sign(z, y)));
    mask has_gap = y_straddles & ~z_has_zero;
    if (m_bits(has_gap)) {
        /* Make z positive. Then |x| >= min z / |y|, on each side of zero. */
        y = s_select(v_lt(z.hi, v_zero()), s_negate(y), y);
        vec neg_least = v_min(z.neg_lo, z.hi);
        result =
            s_select(has_gap, remove_gap(x, -(neg_least / y.neg_lo), -(neg_least / y.hi)), result);
    }
    return result;
}

INLINE span s_abs(span x)
{
    return (span){v_min(v_min(x.neg_lo, x.hi), v_zero()), v_max(x.neg_lo, x.hi)};
}

/* For z = |x|. */
INLINE span narrow_abs(span x, span z)
{
    return remove_gap(s_meet(x, (span){z.hi, z.hi}), -z.neg_lo, -z.neg_lo);
}

INLINE span s_sqr(span x)
{
    span size = s_abs(x);
    return (span){size.neg_lo * -size.neg_lo, size.hi * size.hi};
}

INLINE span s_sqrt(span x)
{
    vec lo = v_max(-x.neg_lo, v_zero()), root = v_sqrt(lo);
    /* The root was rounded up. Unless it is exact, the lower bound is the double before it. */
    vec shrink = v_select(v_gt(root * root, lo), v_set(-0x1.fffffffffffffp-1), v_set(-1));
    return (span){root * shrink, v_sqrt(x.hi)};
}

/* An upper bound of x^n for an odd n. Each partial product is rounded toward +inf, and is
 * multiplied by the bound of x^(2^k) that can only raise it. */
INLINE vec upper_odd_power(vec x, uint32_t n)
{
    mask is_negative = v_lt(x, v_zero());
    vec result = x, power = x;
    for (n /= 2; n; n /= 2) {
        power = power * v_abs(power); /* -(a lower bound) where x < 0 */
        if (n & 1)
            result = result * v_select(is_negative, -power, power);
    }
    return result;
}

INLINE span s_min(span x, span y) { return (span){v_max(x.neg_lo, y.neg_lo), v_min(x.hi, y.hi)}; }

/* For z = min(x, y): x is at least z, and is z itself if y is too large to be. */
INLINE span narrow_min(span x, span z, span y)
{
    return s_meet(x, (span){z.neg_lo, v_select(v_gt(-y.neg_lo, z.hi), z.hi, v_infinity())});
}

#endif
