/* Where each operator is defined and continuous. */
#ifndef BW_DOMAINS_H
#define BW_DOMAINS_H

#include "core/kernel/kernel.h"
#include "core/kernel/trigonometric.h"

typedef struct {
    mask nowhere, doubtful, jumps;
} domain_test;

INLINE mask m_none(void) { return v_lt(v_zero(), v_zero()); }

INLINE domain_test within_closed(span x, double lo, double hi)
{
    span domain = s_between(lo, hi);
    return (domain_test){~s_is_inhabited(s_meet(x, domain)), ~s_is_subset(x, domain), m_none()};
}

INLINE domain_test test_domain(bw_op op, span z, span x, span y)
{
    const vec zero = v_zero(), one = v_set(1);
    switch (op) {
    case BW_DIV: return (domain_test){s_is_zero(y), s_has_zero(y), m_none()};
    case BW_SQRT: return within_closed(x, 0, INFINITY);
    case BW_ASIN:
    case BW_ACOS: return within_closed(x, -1, 1);
    case BW_ACOSH: return within_closed(x, 1, INFINITY);
    case BW_LOG2:
    case BW_LOG10:
    case BW_X_LN_X:
    case BW_LN: return (domain_test){v_le(x.hi, zero), v_ge(x.neg_lo, zero), m_none()};
    case BW_ATANH:
        return (domain_test){v_le(s_abs(x).neg_lo, -one), v_ge(s_abs(x).hi, one), m_none()};
    case BW_OPAQUE: return (domain_test){m_none(), ~m_none(), m_none()};
    case BW_TAN: return (domain_test){m_none(), may_hold_pole(x), m_none()};
    case BW_POW:
        return (domain_test){v_lt(x.hi, zero) | (v_le(x.hi, zero) & v_le(y.hi, zero)),
                             v_gt(x.neg_lo, zero) | (v_ge(x.neg_lo, zero) & v_ge(y.neg_lo, zero)),
                             m_none()};
    case BW_ATAN2:
        return (domain_test){s_is_zero(x) & s_is_zero(y), s_has_zero(x) & s_has_zero(y),
                             crosses_branch_cut(x, y)};
    default: /* sign, floor and ceil */ return (domain_test){m_none(), m_none(), ~s_is_point(z)};
    }
}

INLINE bw_regularity either(bw_regularity a, bw_regularity b)
{
    return (bw_regularity){a.undefined | b.undefined, a.doubtful | b.doubtful, a.rough | b.rough};
}

/* Of the operator alone, whatever its operands are. */
static bw_regularity own_regularity(bw_op op, const span *z, const span *x, const span *y, int n)
{
    bw_regularity result = {0};
    for (int i = 0; i < n; i++) {
        domain_test test = test_domain(op, z[i], x[i], y[i]);
        result.undefined |= m_lanes(test.nowhere, i);
        result.doubtful |= m_lanes(test.doubtful, i);
        result.rough |= m_lanes(test.doubtful | test.jumps, i);
    }
    return result;
}

#endif
