/* Backward rules for functions whose inverse SLEEF lacks. Newton's method guesses the new bounds,
 * and the forward rule then proves that nothing is cut off. So a bad guess merely narrows less. */
#ifndef BW_TRIM_H
#define BW_TRIM_H

#include "core/kernel/elementary.h"

typedef void forward_map(span *z, const span *x, int n);

/* How far past a value to aim, as a share of it, so that the forward rule can tell the two apart.
 */
#define CLEARANCE 0x1p-48

INLINE mask s_are_apart(span a, span b) { return v_lt(a.hi, -b.neg_lo) | v_lt(b.hi, -a.neg_lo); }

/* Moves each bound of x to its guess, if f misses z on all that lies between. A guess may be NaN.
 */
static void trim(forward_map *f, span *x, const span *z, const ends *guesses, int n)
{
    span below[MAX_SPANS], beyond[MAX_SPANS], on_below[MAX_SPANS], on_beyond[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++) {
        const vec lo = -x[i].neg_lo, hi = x[i].hi;
        below[i] = (span){-lo, v_min(v_max(-above(-guesses[i].lo), lo), hi)};
        beyond[i] = (span){-v_max(v_min(above(guesses[i].hi), hi), lo), hi};
    }
    f(on_below, below, n);
    f(on_beyond, beyond, n);
    for (int i = 0; i < n; i++)
        x[i] = s_meet(
            x[i],
            (span){v_select(s_are_apart(on_below[i], z[i]), -below[i].hi, v_infinity()),
                   v_select(s_are_apart(on_beyond[i], z[i]), -beyond[i].neg_lo, v_infinity())});
}

/* For guesses, which need no bound on their error. */
INLINE void estimate(sleef_function *f, ends *y, const ends *x, int n, double first, double last)
{
    for (int i = 0; i < n; i++)
        y[i] = (ends){v_clamp(x[i].lo, first, last), v_clamp(x[i].hi, first, last)};
    approximate(f, y, n);
}

INLINE void estimate_ln(ends *y, const ends *x, int n)
{
    estimate(SLEEF(log, u35), y, x, n, BW_TINIEST, DBL_MAX);
}

#endif
