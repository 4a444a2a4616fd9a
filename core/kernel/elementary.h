/* Monotone elementary functions on arrays of spans, from SLEEF.
 *
 * This is the one bound that Boxwood trusts and does not prove: SLEEF documents an error of at
 * most 3.5 ulps for each function used here, under rounding to nearest, on the arguments that
 * reach it. */
#ifndef BW_ELEMENTARY_H
#define BW_ELEMENTARY_H

#include "core/base/rounding.h"
#include "core/kernel/arithmetic.h"

#define PI_LO 0x1.921fb54442d18p+1
#define PI_HI 0x1.921fb54442d19p+1

typedef __typeof__(SLEEF(exp, u10)) sleef_function;

#ifdef SLEEF_IS_SCALAR
INLINE vec call_sleef(sleef_function *f, vec x) { return (vec){f(x[0]), f(x[1])}; }
INLINE vec call_atan2(vec y, vec x)
{
    return (vec){SLEEF(atan2, u35)(y[0], x[0]), SLEEF(atan2, u35)(y[1], x[1])};
}
#else
INLINE vec call_sleef(sleef_function *f, vec x) { return f(x); }
INLINE vec call_atan2(vec y, vec x) { return SLEEF(atan2, u35)(y, x); }
#endif

/* A function's values at the two ends of an interval, or the ends themselves. */
typedef struct {
    vec lo, hi;
} ends;

/* Out of line, so that no arithmetic can move across the two changes of rounding. */
__attribute__((noinline)) static void approximate(sleef_function *f, ends *x, int n)
{
    bw_leave_upward();
    for (int i = 0; i < n; i++) {
        x[i].lo = call_sleef(f, x[i].lo);
        x[i].hi = call_sleef(f, x[i].hi);
    }
    bw_resume_upward();
}

/* An upper bound of what y approximates: 3.5 ulps are less than 2^-50 |y| + 4 subnormals. */
INLINE vec above(vec y) { return y + (v_abs(y) * v_set(0x1p-50) + v_set(0x1p-1072)); }

typedef struct {
    sleef_function *approximation;
    /* Arguments are clamped to these: the domain, or the part of it that SLEEF documents. */
    double first, last;
    double least, most;           /* bound the function's range */
    double exact_at, exact_value; /* kept sharp, since models are often split there */
} increasing_function;

/* z may be x. */
INLINE void map_increasing(increasing_function f, span *z, const span *x, int n)
{
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++)
        y[i] = (ends){v_clamp(-x[i].neg_lo, f.first, f.last), v_clamp(x[i].hi, f.first, f.last)};
    approximate(f.approximation, y, n);
    for (int i = 0; i < n; i++) {
        vec lo = -x[i].neg_lo, hi = x[i].hi, at = v_set(f.exact_at), value = v_set(f.exact_value);
        vec cap_lo = v_select(v_ge(lo, at), -value, v_set(-f.least));
        vec cap_hi = v_select(v_le(hi, at), value, v_set(f.most));
        z[i].neg_lo = v_select(v_lt(lo, v_set(f.first)), cap_lo, v_min(above(-y[i].lo), cap_lo));
        z[i].hi = v_select(v_gt(hi, v_set(f.last)), cap_hi, v_min(above(y[i].hi), cap_hi));
    }
}

#define INCREASING(name, approximation, ...)                                        \
    static void name(span *z, const span *x, int n)                                 \
    {                                                                               \
        map_increasing((increasing_function){approximation, __VA_ARGS__}, z, x, n); \
    }

#define ALMOST_ONE 0x1.fffffffffffffp-1

/* SLEEF's exp overflows slightly too early, and its sinh, cosh, asinh and acosh are documented
 * only up to 709 and 1.34e154. */
INCREASING(map_exp, SLEEF(exp, u10), -746, 709.78, 0, INFINITY, 0, 1)
INCREASING(map_ln, SLEEF(log, u35), BW_TINIEST, DBL_MAX, -INFINITY, INFINITY, 1, 0)
INCREASING(map_cbrt, SLEEF(cbrt, u35), -DBL_MAX, DBL_MAX, -INFINITY, INFINITY, 0, 0)
INCREASING(map_asin, SLEEF(asin, u35), -1, 1, -PI_HI / 2, PI_HI / 2, 0, 0)
INCREASING(map_atan, SLEEF(atan, u35), -DBL_MAX, DBL_MAX, -PI_HI / 2, PI_HI / 2, 0, 0)
INCREASING(map_sinh, SLEEF(sinh, u35), -709, 709, -INFINITY, INFINITY, 0, 0)
INCREASING(map_tanh, SLEEF(tanh, u35), -709, 709, -1, 1, 0, 0)
INCREASING(map_cosh_of_size, SLEEF(cosh, u35), 0, 709, 1, INFINITY, 0, 1)
INCREASING(map_asinh_of_moderate, SLEEF(asinh, u10), -1e154, 1e154, -INFINITY, INFINITY, 0, 0)
INCREASING(map_acosh_of_moderate, SLEEF(acosh, u10), 1, 1e154, 0, INFINITY, 1, 0)
INCREASING(map_atanh, SLEEF(atanh, u10), -ALMOST_ONE, ALMOST_ONE, -INFINITY, INFINITY, 0, 0)

/* Past 1e154, asinh |x| and acosh x differ from ln 2|x| by less than 1e-300, which the slack of
 * this enclosure of ln 2 covers. */
static void extend_by_logarithm(span *z, const span *x, int n)
{
    const vec limit = v_set(1e154);
    unsigned any = 0;
    for (int i = 0; i < n; i++)
        any |= m_bits(v_gt(s_abs(x[i]).hi, limit));
    for (int i = 0; any && i < n; i++) {
        span logs[2] = {{-v_abs(x[i].neg_lo), v_abs(x[i].neg_lo)},
                        {-v_abs(x[i].hi), v_abs(x[i].hi)}};
        map_ln(logs, logs, 2);
        const span ln2 = s_between(0x1.62e42fefa39eep-1, 0x1.62e42fefa39f1p-1);
        span low = s_add(logs[0], ln2), high = s_add(logs[1], ln2);
        z[i].neg_lo = v_select(v_gt(x[i].neg_lo, limit), low.hi, z[i].neg_lo);
        z[i].neg_lo = v_select(v_lt(x[i].neg_lo, -limit), low.neg_lo, z[i].neg_lo);
        z[i].hi = v_select(v_gt(x[i].hi, limit), high.hi, z[i].hi);
        z[i].hi = v_select(v_lt(x[i].hi, -limit), high.neg_lo, z[i].hi);
    }
}

static void map_asinh(span *z, const span *x, int n)
{
    map_asinh_of_moderate(z, x, n);
    extend_by_logarithm(z, x, n);
}

static void map_acosh(span *z, const span *x, int n)
{
    span in_domain[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++)
        in_domain[i] = s_meet(x[i], s_between(1, INFINITY));
    map_acosh_of_moderate(z, in_domain, n);
    extend_by_logarithm(z, in_domain, n);
}

static void map_cosh(span *z, const span *x, int n)
{
    for (int i = 0; i < n; i++)
        z[i] = s_abs(x[i]);
    map_cosh_of_size(z, z, n);
}

static void map_acos(span *z, const span *x, int n)
{
    ends y[MAX_SPANS];
    for (int i = 0; i < n; i++)
        y[i] = (ends){v_clamp(x[i].hi, -1, 1), v_clamp(-x[i].neg_lo, -1, 1)};
    approximate(SLEEF(acos, u35), y, n);
    for (int i = 0; i < n; i++) {
        vec hi = v_keep(v_gt(x[i].neg_lo, v_set(-1)), above(y[i].hi));
        z[i] = s_meet((span){above(-y[i].lo), hi}, s_between(0, PI_HI));
    }
}

#endif
