/* The error function and its complement. */
#ifndef BW_ERF_H
#define BW_ERF_H

#include "core/kernel/trim.h"

/* SLEEF's erfc may be off by DBL_MIN. Up to here it exceeds 1e-291, so that is less than an ulp. */
#define ERFC_LAST 25.8

INCREASING(map_erf, SLEEF(erf, u10), -ERFC_LAST, ERFC_LAST, -1, 1, 0, 0)

/* erfc(-x), which rises from 0 to 2. */
static void map_mirrored_erfc(span *z, const span *x, int n)
{
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++)
        y[i] = (ends){v_clamp(x[i].neg_lo, -ERFC_LAST, ERFC_LAST),
                      v_clamp(-x[i].hi, -ERFC_LAST, ERFC_LAST)};
    approximate(SLEEF(erfc, u15), y, n);
    for (int i = 0; i < n; i++) {
        const span signs = {-v_keep(v_le(x[i].neg_lo, v_zero()), v_set(1)),
                            v_select(v_le(x[i].hi, v_zero()), v_set(1), v_set(2))};
        const vec neg_lo = v_keep(v_le(x[i].neg_lo, v_set(ERFC_LAST)), above(-y[i].lo));
        z[i] = s_meet(signs, (span){neg_lo, above(y[i].hi)});
    }
}

static void map_erfc(span *z, const span *x, int n)
{
    for (int i = 0; i < n; i++)
        z[i] = s_negate(x[i]);
    map_mirrored_erfc(z, z, n);
}

/* Winitzki's approximation of the x >= 0 at which ln(1 - erf(x)^2) is `log`. */
INLINE vec first_guess_of_tail(vec log)
{
    const vec a = v_set(0.147), shift = v_set(2 / M_PI) / a + v_set(0.5) * log;
    return v_sqrt(v_abs(v_sqrt(shift * shift - log / a) - shift));
}

/* Guesses the x >= 0 at which erfc takes these values, by Newton's method on ln erfc. */
static void guess_tails(ends *x, const ends *tails, int n)
{
    enum { STEPS = 3 };
    const vec two = v_set(2), half_root_pi = v_set(1 / M_2_SQRTPI);
    ends values[MAX_SPANS], logs[MAX_SPANS], bells[MAX_SPANS];
    for (int i = 0; i < n; i++)
        logs[i] = (ends){tails[i].lo * (two - tails[i].lo), tails[i].hi * (two - tails[i].hi)};
    estimate_ln(logs, logs, n);
    for (int i = 0; i < n; i++)
        x[i] = (ends){first_guess_of_tail(logs[i].lo), first_guess_of_tail(logs[i].hi)};
    for (int step = 0; step < STEPS; step++) {
        estimate(SLEEF(erfc, u15), values, x, n, -1, 26.2);
        for (int i = 0; i < n; i++) {
            logs[i] = (ends){values[i].lo / tails[i].lo, values[i].hi / tails[i].hi};
            bells[i] = (ends){x[i].lo * x[i].lo, x[i].hi * x[i].hi};
        }
        estimate_ln(logs, logs, n);
        estimate(SLEEF(exp, u10), bells, bells, n, 0, 700);
        for (int i = 0; i < n; i++) {
            x[i].lo += logs[i].lo * (values[i].lo * bells[i].lo) * half_root_pi;
            x[i].hi += logs[i].hi * (values[i].hi * bells[i].hi) * half_root_pi;
        }
    }
}

/* For z = f(x), where f(x) is erfc(-x) - 1 + f(0). */
static void narrow_sigmoid(forward_map *f, double at_zero, span *x, const span *z, int n)
{
    const vec one = v_set(1), two = v_set(2), middle = v_set(at_zero), shift = one - middle,
              least = v_set(1e-290); /* clear of where the forward rule gives up */
    ends levels[MAX_SPANS], tails[MAX_SPANS], guesses[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++) {
        const vec lo = shift - z[i].neg_lo, hi = shift + z[i].hi;
        levels[i] = (ends){lo - v_max(lo, shift) * v_set(CLEARANCE),
                           v_max(hi + v_max(hi, shift) * v_set(CLEARANCE), least)};
        tails[i] = (ends){v_min(levels[i].lo, two - levels[i].lo),
                          v_min(levels[i].hi, two - levels[i].hi)};
    }
    guess_tails(guesses, tails, n);
    for (int i = 0; i < n; i++)
        guesses[i] = (ends){v_select(v_lt(levels[i].lo, one), -guesses[i].lo, guesses[i].lo),
                            v_select(v_lt(levels[i].hi, one), -guesses[i].hi, guesses[i].hi)};
    trim(f, x, z, guesses, n);
    for (int i = 0; i < n; i++)
        x[i] = s_meet(x[i], (span){v_keep(v_lt(-z[i].neg_lo, middle), v_infinity()),
                                   v_keep(v_gt(z[i].hi, middle), v_infinity())});
}

static void narrow_erf(span *x, const span *z, int n) { narrow_sigmoid(map_erf, 0, x, z, n); }

static void narrow_erfc(span *x, const span *z, int n)
{
    for (int i = 0; i < n; i++)
        x[i] = s_negate(x[i]);
    narrow_sigmoid(map_mirrored_erfc, 1, x, z, n);
    for (int i = 0; i < n; i++)
        x[i] = s_negate(x[i]);
}

#endif
