/* x ln x, which falls from its limit 0 at 0 to -1/e at 1/e, and then rises. */
#ifndef BW_X_LN_X_H
#define BW_X_LN_X_H

#include "core/kernel/trim.h"

#define INVERSE_E_LO 0x1.78b56362cef37p-2
#define INVERSE_E_HI 0x1.78b56362cef38p-2

/* At a point x >= 0, whose logarithm SLEEF gave. That has the sign of x - 1. */
INLINE span x_ln_x_at(vec x, vec log)
{
    const vec one = v_set(1);
    return (span){x * v_keep(v_lt(x, one) | v_lt(v_zero(), log), above(-log)),
                  x * v_keep(v_gt(x, one) | v_lt(log, v_zero()), above(log))};
}

static void x_ln_x_at_ends(span *at_lo, span *at_hi, const span *x, int n)
{
    ends points[MAX_SPANS], logs[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++)
        points[i] = (ends){v_max(-x[i].neg_lo, v_zero()), v_max(x[i].hi, v_zero())};
    estimate_ln(logs, points, n);
    for (int i = 0; i < n; i++) {
        at_lo[i] = x_ln_x_at(points[i].lo, logs[i].lo);
        at_hi[i] = x_ln_x_at(points[i].hi, logs[i].hi);
    }
}

static void map_x_ln_x(span *z, const span *x, int n)
{
    span at_lo[MAX_SPANS], at_hi[MAX_SPANS];
    x_ln_x_at_ends(at_lo, at_hi, x, n);
    for (int i = 0; i < n; i++) {
        const vec depth = v_set(INVERSE_E_HI),
                  neg_lo = v_select(v_le(x[i].hi, v_set(INVERSE_E_LO)), at_hi[i].neg_lo,
                                    v_select(v_ge(-x[i].neg_lo, depth), at_lo[i].neg_lo, depth));
        z[i] = (span){v_min(neg_lo, depth), v_max(at_lo[i].hi, at_hi[i].hi)};
    }
}

/* Of a root of x ln x = level, from the series about the minimum. */
INLINE vec first_guess_of_root(vec level, mask is_left)
{
    const vec one = v_set(1), square = v_set(2 * M_E) * v_min(level, v_set(1e300)) + v_set(2),
              linear = one + v_sqrt(v_abs(square));
    return v_select(is_left, -level / (linear + square / v_set(3)),
                    (linear + square / v_set(6)) / v_set(M_E));
}

/* An end at which the value is too high moves downhill, to the level of z's upper bound. One at
 * which it is too low moves to the level of z's lower bound, on the far side of the minimum. */
static void narrow_x_ln_x(span *x, const span *z, int n)
{
    enum { STEPS = 4 };
    const vec one = v_set(1);
    span at_lo[MAX_SPANS], at_hi[MAX_SPANS];
    ends levels[MAX_SPANS], roots[MAX_SPANS], logs[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++)
        x[i] = s_meet(x[i], s_between(0, INFINITY));
    x_ln_x_at_ends(at_lo, at_hi, x, n);
    for (int i = 0; i < n; i++) {
        const vec low = -z[i].neg_lo - v_abs(z[i].neg_lo) * v_set(CLEARANCE),
                  high = z[i].hi + v_abs(z[i].hi) * v_set(CLEARANCE);
        const mask lo_is_high = v_gt(at_lo[i].hi, z[i].hi), hi_is_high = v_gt(at_hi[i].hi, z[i].hi);
        levels[i] = (ends){v_select(lo_is_high, high, low), v_select(hi_is_high, high, low)};
        roots[i] = (ends){first_guess_of_root(levels[i].lo, lo_is_high),
                          first_guess_of_root(levels[i].hi, ~hi_is_high)};
    }
    for (int step = 0; step < STEPS; step++) {
        estimate_ln(logs, roots, n);
        for (int i = 0; i < n; i++)
            roots[i] = (ends){(roots[i].lo + levels[i].lo) / (logs[i].lo + one),
                              (roots[i].hi + levels[i].hi) / (logs[i].hi + one)};
    }
    trim(map_x_ln_x, x, z, roots, n);
    /* The function has the sign of x - 1. This tells the root 1 from the limit at 0. */
    for (int i = 0; i < n; i++)
        x[i] = s_meet(x[i], (span){v_select(v_le(z[i].neg_lo, v_zero()), -one, v_infinity()),
                                   v_select(v_le(z[i].hi, v_zero()), one, v_infinity())});
}

#endif
