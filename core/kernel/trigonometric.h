/* The periodic functions and atan2, on arrays of spans. */
#ifndef BW_TRIGONOMETRIC_H
#define BW_TRIGONOMETRIC_H

#include "core/kernel/elementary.h"
#include "core/kernel/steps.h"

INLINE span over_pi(span x)
{
    return s_scale(x, v_set(0x1.45f306dc9c882p-2), v_set(0x1.45f306dc9c883p-2));
}
INLINE mask is_even(vec k) { return v_eq(v_floor(k * v_set(0.5)) * v_set(2), k); }

/* Covers the integers k for which (k + phase) pi lies in x. No double but 0 is such a number, so
 * a point needs none. */
INLINE span multiples_of_pi(span x, double phase)
{
    span k = s_integers(s_sub(over_pi(x), s_between(phase, phase)));
    return s_select(s_is_point(x), s_between(1, 0), k);
}

/* The ends of a longer interval are not needed. Huge ones are slow to reduce, and infinite ones,
 * which an empty operand has too, make SLEEF 3.5 read past the end of a table. */
INLINE mask is_within_a_period(span x) { return v_lt(v_abs(x.neg_lo + x.hi), v_set(7)); }

/* cos(x - phase pi), where f computes it: its peaks are at even k, its troughs at odd k. */
INLINE void map_wave(sleef_function *f, double phase, span *z, const span *x, int n)
{
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++) {
        mask is_short = is_within_a_period(x[i]);
        y[i] = (ends){v_keep(is_short, -x[i].neg_lo), v_keep(is_short, x[i].hi)};
    }
    approximate(f, y, n);
    for (int i = 0; i < n; i++) {
        span k = multiples_of_pi(x[i], phase);
        vec others = k.neg_lo + k.hi, one = v_set(1);
        mask both = v_gt(others, v_zero()), single = v_eq(others, v_zero()), even = is_even(k.hi);
        vec lo = v_min(y[i].lo, y[i].hi), hi = v_max(y[i].lo, y[i].hi);
        span between = {v_min(above(-lo), one), v_min(above(hi), one)};
        /* Within [-3, 3], a sine has the sign of its argument. */
        if (phase != 0) {
            mask is_small = v_le(s_abs(x[i]).hi, v_set(3));
            between.neg_lo =
                v_min(between.neg_lo, v_keep(~(is_small & v_le(x[i].neg_lo, v_zero())), one));
            between.hi = v_min(between.hi, v_keep(~(is_small & v_le(x[i].hi, v_zero())), one));
        }
        z[i] = (span){v_select(both | (single & ~even), one, between.neg_lo),
                      v_select(both | (single & even), one, between.hi)};
    }
}

static void map_sin(span *z, const span *x, int n) { map_wave(SLEEF(sin, u35), 0.5, z, x, n); }
static void map_cos(span *z, const span *x, int n) { map_wave(SLEEF(cos, u35), 0, z, x, n); }

INLINE mask may_hold_pole(span x) { return s_is_inhabited(multiples_of_pi(x, 0.5)); }

static void map_tan(span *z, const span *x, int n)
{
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++) {
        mask is_regular = is_within_a_period(x[i]) & ~may_hold_pole(x[i]);
        y[i] = (ends){v_keep(is_regular, -x[i].neg_lo), v_keep(is_regular, x[i].hi)};
    }
    approximate(SLEEF(tan, u35), y, n);
    for (int i = 0; i < n; i++) {
        span between = {v_keep(~v_eq(x[i].neg_lo, v_zero()), above(-y[i].lo)),
                        v_keep(~v_eq(x[i].hi, v_zero()), above(y[i].hi))};
        z[i] = s_select(may_hold_pole(x[i]), s_set(bw_entire()), between);
    }
}

INLINE span times_pi(vec k) { return s_scale((span){-k, k}, v_set(PI_LO), v_set(PI_HI)); }

/* The line is tiled by branches of width pi, centred on (m - shift) pi for the integers m. The
 * solutions on branch m lie at `offset` from its centre, mirrored for odd m if the function
 * alternates. Returns an upper bound of the solutions that are at most `bound`. */
INLINE vec last_solution(vec bound, span offset, double shift, bool alternates)
{
    /* Rounded up, so no branch after m starts below the bound. */
    vec m = v_ceil(over_pi((span){bound, bound}).hi + v_set(shift - 0.5));
    span here = offset, before = offset;
    if (alternates) {
        here = s_select(is_even(m), offset, s_negate(offset));
        before = s_negate(here);
    }
    vec centre = m - v_set(shift); /* exact within the limit below */
    here = s_add(times_pi(centre), here);
    before = s_add(times_pi(centre - v_set(1)), before);
    vec last = v_select(v_le(-here.neg_lo, bound), v_max(here.hi, before.hi), before.hi);
    return v_select(v_lt(v_abs(bound), v_set(0x1p50)), v_min(last, bound), bound);
}

/* The lower bound is the upper one for -x: sine and tangent are odd, cosine is even. */
INLINE void narrow_periodic(bw_op op, span *x, const span *z, int n)
{
    span offset[MAX_SPANS];
    (op == BW_TAN ? map_atan : map_asin)(offset, z, n);
    double shift = op == BW_COS ? 0.5 : 0;
    for (int i = 0; i < n; i++) {
        span mirrored = op == BW_COS ? offset[i] : s_negate(offset[i]);
        x[i] = (span){last_solution(x[i].neg_lo, mirrored, shift, op != BW_TAN),
                      last_solution(x[i].hi, offset[i], shift, op != BW_TAN)};
    }
}

/* The angle jumps from pi to -pi just below the negative x axis. */
INLINE mask crosses_branch_cut(span y, span x)
{
    return v_gt(x.neg_lo, v_zero()) & v_gt(y.neg_lo, v_zero()) & v_ge(y.hi, v_zero());
}

__attribute__((noinline)) static void approximate_angles(ends *y, const ends *x, int n)
{
    bw_leave_upward();
    for (int i = 0; i < n; i++)
        y[i] = (ends){call_atan2(y[i].lo, x[i].lo), call_atan2(y[i].hi, x[i].hi)};
    bw_resume_upward();
}

/* Scales a point by a power of two into a range where SLEEF's quotient cannot overflow or lose
 * bits, and makes its zeros positive. Only a coordinate that is negligible beside the other can
 * be rounded, which moves the angle by far less than `above` allows for. */
INLINE void normalise_point(vec *y, vec *x)
{
    vec size = v_max(v_abs(*y), v_abs(*x));
    vec factor = v_select(v_lt(size, v_set(0x1p-500)), v_set(0x1p600),
                          v_select(v_gt(size, v_set(0x1p1000)), v_set(0x1p-100), v_set(1)));
    vec scaled = *y * factor;
    *y = v_select(v_lt(*y, v_zero()), v_min(scaled, v_set(-BW_TINIEST)), v_abs(scaled));
    *x = *x * factor + v_zero();
}

/* Away from the cut the extreme angles are at corners, which the signs pick. */
static void map_atan2(span *z, const span *y, const span *x, int n)
{
    ends ys[MAX_SPANS], xs[MAX_SPANS];
    assume_some(n);
    const vec zero = v_zero();
    for (int i = 0; i < n; i++) {
        vec y_lo = -y[i].neg_lo, y_hi = y[i].hi, x_lo = -x[i].neg_lo, x_hi = x[i].hi;
        mask is_upper = v_ge(y_lo, zero);
        xs[i] = (ends){v_select(is_upper, x_hi, x_lo), v_select(v_lt(y_hi, zero), x_hi, x_lo)};
        mask turns_back = v_lt(xs[i].lo, zero) | (is_upper & v_eq(xs[i].lo, zero));
        ys[i] =
            (ends){v_select(turns_back, y_hi, y_lo), v_select(v_lt(xs[i].hi, zero), y_lo, y_hi)};
        normalise_point(&ys[i].lo, &xs[i].lo);
        normalise_point(&ys[i].hi, &xs[i].hi);
    }
    approximate_angles(ys, xs, n);
    const span circle = s_between(-PI_HI, PI_HI);
    for (int i = 0; i < n; i++) {
        span between = s_meet(circle, (span){above(-ys[i].lo), above(ys[i].hi)});
        z[i] = s_select(crosses_branch_cut(y[i], x[i]), circle, between);
    }
}

/* x = r cos z and y = r sin z for the radius r, and so x sin z = y cos z. */
static void narrow_atan2(span *y, span *x, const span *z, int n)
{
    span sine[MAX_SPANS], cosine[MAX_SPANS];
    map_sin(sine, z, n);
    map_cos(cosine, z, n);
    for (int i = 0; i < n; i++) {
        span radius = s_sqrt(s_add(s_sqr(x[i]), s_sqr(y[i])));
        x[i] = s_meet(x[i], s_mul(radius, cosine[i]));
        y[i] = s_meet(y[i], s_mul(radius, sine[i]));
        x[i] = narrow_factor(x[i], s_mul(y[i], cosine[i]), sine[i]);
        y[i] = narrow_factor(y[i], s_mul(x[i], sine[i]), cosine[i]);
    }
}

#endif
