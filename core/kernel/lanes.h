/* The few operations that all vector code is written in. Each instruction set supplies:
 *
 *   ISA, ISA_NAME       its bw_isa and its name
 *   FOR_THIS_ISA        the name of a table that is compiled for it (core/kernel/isa.h)
 *   vec, mask, LANES    doubles, with + - * / as operators; truth values, with & | ~
 *   span                an interval in each lane, stored as bw_interval is
 *   v_min, v_max        return their second operand if either is NaN
 *   v_lt, v_le, v_eq    false on NaN
 *   v_select, v_keep    mask ? a : b, and mask ? a : 0
 *   v_by_sign           x < 0 ? a : b, but either for a zero x
 *   v_sum               of the lanes, by adding the upper half to the lower, and so on
 *   m_bits, m_from_bits a mask as an integer, and back from its low bits
 *   gather, scatter     one variable of LANES boxes
 *   deposit             spreads the low bits of a word over the set bits of another
 *   SLEEF(name, ulps)   a SLEEF function whose result in a lane depends on that lane alone */
#ifndef BW_LANES_H
#define BW_LANES_H

#include "core/problem/box.h"

#define INLINE static inline __attribute__((always_inline))

#if defined(BW_AVX512)
#include "core/kernel/lanes_avx512.h"
#elif defined(BW_AVX2)
#include "core/kernel/lanes_avx2.h"
#else
#include "core/kernel/lanes_portable.h"
#endif

enum { MAX_SPANS = BW_BATCH / LANES };

/* Every array of spans has at least one, which the compiler cannot see by itself. */
INLINE void assume_some(int n)
{
    if (n < 1)
        __builtin_unreachable();
}

INLINE vec v_zero(void) { return v_set(0); }
INLINE vec v_infinity(void) { return v_set(INFINITY); }
INLINE mask v_gt(vec a, vec b) { return v_lt(b, a); }
INLINE mask v_ge(vec a, vec b) { return v_le(b, a); }
INLINE vec v_ceil(vec x) { return -v_floor(-x); }
INLINE vec v_clamp(vec x, double lo, double hi) { return v_min(v_max(x, v_set(lo)), v_set(hi)); }

INLINE bool m_all(mask m) { return m_bits(m) == (1U << LANES) - 1; }

/* A mask of the i-th span, as lanes of the batch. */
INLINE bw_lanes m_lanes(mask m, int i) { return (bw_lanes)m_bits(m) << i * LANES; }

INLINE mask m_from_lanes(bw_lanes lanes, int i)
{
    return m_from_bits((unsigned)(lanes >> i * LANES));
}

INLINE span s_set(bw_interval x) { return (span){v_set(x.neg_lo), v_set(x.hi)}; }
INLINE span s_between(double lo, double hi) { return s_set(bw_between(lo, hi)); }
INLINE span s_empty(void) { return (span){-v_infinity(), -v_infinity()}; }
INLINE span s_negate(span x) { return (span){x.hi, x.neg_lo}; }
INLINE vec s_width(span x) { return x.neg_lo + x.hi; }
INLINE vec s_magnitude(span x) { return v_max(x.neg_lo, x.hi); }
INLINE vec s_rough_middle(span x) { return v_set(0.5) * x.hi - v_set(0.5) * x.neg_lo; }
INLINE mask s_is_inhabited(span x) { return v_ge(s_width(x), v_zero()); }
INLINE mask s_is_point(span x) { return v_eq(-x.neg_lo, x.hi); }
INLINE mask s_has_zero(span x) { return v_ge(v_min(x.neg_lo, x.hi), v_zero()); }
INLINE mask s_is_zero(span x) { return v_eq(x.neg_lo, v_zero()) & v_eq(x.hi, v_zero()); }
INLINE mask s_is_subset(span x, span outer)
{
    return v_le(x.neg_lo, outer.neg_lo) & v_le(x.hi, outer.hi);
}

/* A NaN in `by` leaves that bound of x as it is. */
INLINE span s_meet(span x, span by)
{
    return (span){v_min(by.neg_lo, x.neg_lo), v_min(by.hi, x.hi)};
}
INLINE span s_hull(span a, span b) { return (span){v_max(a.neg_lo, b.neg_lo), v_max(a.hi, b.hi)}; }

INLINE span s_select(mask m, span a, span b)
{
    return (span){v_select(m, a.neg_lo, b.neg_lo), v_select(m, a.hi, b.hi)};
}

INLINE bw_interval get_lane(const span *spans, size_t lane)
{
    const double *first = (const double *)&spans[lane / LANES] + lane % LANES;
    return (bw_interval){first[0], first[LANES]};
}

INLINE void set_lane(span *spans, size_t lane, bw_interval x)
{
    double *first = (double *)&spans[lane / LANES] + lane % LANES;
    first[0] = x.neg_lo;
    first[LANES] = x.hi;
}

#endif
