/* Real powers and odd roots, through exp and ln. */
#ifndef BW_POWERS_H
#define BW_POWERS_H

#include "core/kernel/elementary.h"
#include "core/kernel/steps.h"

/* x^y = exp(y ln x). At x = 0 the logarithm is -inf, so that y > 0 gives the limit 0. */
static void map_pow(span *z, const span *x, const span *y, int n)
{
    map_ln(z, x, n);
    for (int i = 0; i < n; i++)
        z[i] = s_mul(z[i], y[i]);
    map_exp(z, z, n);
    for (int i = 0; i < n; i++)
        z[i] = s_select(v_le(x[i].hi, v_zero()), s_between(0, 0), z[i]);
}

/* If x = 0 is a solution, both logarithms are unbounded below, and their quotient keeps every
 * y > 0; y keeps the logarithm of x unbounded in turn. */
static void narrow_pow(span *x, span *y, const span *z, int n)
{
    span log_x[MAX_SPANS], log_z[MAX_SPANS];
    map_ln(log_x, x, n);
    map_ln(log_z, z, n);
    for (int i = 0; i < n; i++) {
        y[i] = narrow_factor(y[i], log_z[i], log_x[i]);
        log_x[i] = narrow_factor(log_x[i], log_z[i], y[i]);
    }
    map_exp(log_x, log_x, n);
    for (int i = 0; i < n; i++)
        x[i] = s_meet(x[i], log_x[i]);
}

/* Rounds up to about 24 bits, but goes down to a short number that lies just below. */
INLINE vec short_root(vec root)
{
    const vec size = v_abs(root), shift = size * v_set(0x1.8p28);
    return ((root - size * v_set(0x1p-40)) + shift) - shift;
}

/* Exact at the cubes of short numbers: r^3 >= x shows that r is an upper bound. */
static void map_sharp_cbrt(span *z, const span *x, int n)
{
    map_cbrt(z, x, n);
    for (int i = 0; i < n; i++) {
        const span r = {short_root(z[i].neg_lo), short_root(z[i].hi)};
        const mask holds_lo = v_le(upper_odd_power(-r.neg_lo, 3), -x[i].neg_lo),
                   holds_hi = v_le(upper_odd_power(-r.hi, 3), -x[i].hi);
        z[i] = s_meet(z[i], (span){v_select(holds_lo, r.neg_lo, v_infinity()),
                                   v_select(holds_hi, r.hi, v_infinity())});
    }
}

static void map_odd_root(span *root, const span *z, uint32_t exponent, int n)
{
    if (exponent == 3) {
        map_cbrt(root, z, n);
        return;
    }
    /* A root is odd and increasing, so each stored bound needs its own root, rounded up: that
     * is the upper root of its size if it is positive, and minus the lower one if not. */
    for (int i = 0; i < n; i++)
        root[i] = (span){v_abs(z[i].neg_lo), v_abs(z[i].hi)};
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++)
        y[i] = (ends){v_clamp(root[i].neg_lo, BW_TINIEST, DBL_MAX),
                      v_clamp(root[i].hi, BW_TINIEST, DBL_MAX)};
    approximate(SLEEF(log, u35), y, n);
    const vec degree = v_set(exponent);
    for (int i = 0; i < n; i++) {
        y[i].lo = v_select(v_gt(z[i].neg_lo, v_zero()), above(y[i].lo) / degree,
                           -(above(-y[i].lo) / degree));
        y[i].hi =
            v_select(v_gt(z[i].hi, v_zero()), above(y[i].hi) / degree, -(above(-y[i].hi) / degree));
    }
    approximate(SLEEF(exp, u10), y, n);
    for (int i = 0; i < n; i++) {
        vec neg_lo = above(v_sign(z[i].neg_lo) * y[i].lo), hi = above(v_sign(z[i].hi) * y[i].hi);
        root[i].neg_lo = v_select(v_lt(z[i].neg_lo, v_infinity()), neg_lo, v_infinity());
        root[i].hi = v_select(v_lt(z[i].hi, v_infinity()), hi, v_infinity());
    }
}

#endif
