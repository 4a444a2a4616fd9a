/* Lane operations in the vector C that gcc and clang offer on every processor. See lanes.h. */
#include <sleef.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define ISA BW_ISA_PORTABLE
#define ISA_NAME "portable"
#define FOR_THIS_ISA(table) table##_portable

#if defined(__x86_64__)
#define SLEEF(name, ulps) Sleef_cinz_##name##d2_##ulps##sse2
#elif defined(__aarch64__)
#define SLEEF(name, ulps) Sleef_finz_##name##d2_##ulps##advsimd
#else
#define SLEEF(name, ulps) Sleef_cinz_##name##d1_##ulps##purec
#define SLEEF_IS_SCALAR
#endif

enum { LANES = 2 };
typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t mask __attribute__((vector_size(LANES * sizeof(double))));
typedef struct {
    vec neg_lo, hi;
} span;

INLINE vec v_set(double x) { return (vec){x, x}; }
INLINE mask v_lt(vec a, vec b) { return (mask)(a < b); }
INLINE mask v_le(vec a, vec b) { return (mask)(a <= b); }
INLINE mask v_eq(vec a, vec b) { return (mask)(a == b); }
INLINE vec v_keep(mask m, vec a) { return (vec)(m & (mask)a); }
INLINE vec v_select(mask m, vec a, vec b) { return (vec)((m & (mask)a) | (~m & (mask)b)); }
INLINE vec v_by_sign(vec x, vec a, vec b) { return v_select(v_lt(x, v_set(0)), a, b); }
INLINE double v_sum(vec x) { return x[0] + x[1]; }
INLINE mask m_from_bits(unsigned bits) { return -(mask){bits & 1, bits >> 1 & 1}; }
INLINE vec v_abs(vec x) { return v_keep(~(mask)v_set(-0.0), x); }

#ifdef __SSE2__ /* every x86-64 has these, but gcc does not find them by itself */
INLINE vec v_min(vec a, vec b) { return _mm_min_pd(a, b); }
INLINE vec v_max(vec a, vec b) { return _mm_max_pd(a, b); }
INLINE vec v_sqrt(vec x) { return _mm_sqrt_pd(x); }
INLINE unsigned m_bits(mask m) { return (unsigned)_mm_movemask_pd((vec)m); }

/* Beside 2^52 the doubles are the integers, so the sum is one of the two around x. */
INLINE vec v_floor(vec x)
{
    const mask sign = (mask)x & (mask)v_set(-0.0);
    const vec shift = v_keep(v_lt(v_abs(x), v_set(0x1p52)), (vec)(sign | (mask)v_set(0x1p52))),
              near = (x + shift) - shift;
    return (vec)(sign | (mask)(near - v_keep(v_lt(x, near), v_set(1))));
}
#else
INLINE vec v_min(vec a, vec b) { return v_select(v_lt(a, b), a, b); }
INLINE vec v_max(vec a, vec b) { return v_select(v_lt(b, a), a, b); }
INLINE vec v_sqrt(vec x) { return (vec){sqrt(x[0]), sqrt(x[1])}; }
INLINE unsigned m_bits(mask m) { return (unsigned)((m[0] & 1) | (m[1] & 2)); }
INLINE vec v_floor(vec x) { return (vec){floor(x[0]), floor(x[1])}; }
#endif

INLINE bw_lanes deposit(bw_lanes bits, bw_lanes places)
{
    if (!(places & (places + 1)))
        return bits & places;
    bw_lanes result = 0;
    for (; bits && places; bits >>= 1, places &= places - 1)
        result |= places & -places & -(bits & 1);
    return result;
}

INLINE span gather(bw_box *const *boxes, size_t variable)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `pack` fills whole vectors */
    bw_interval a = boxes[0]->x[variable], b = boxes[1]->x[variable];
    return (span){{a.neg_lo, b.neg_lo}, {a.hi, b.hi}};
}

INLINE void scatter(bw_box *const *boxes, size_t variable, span x)
{
    for (int k = 0; k < LANES; k++)
        boxes[k]->x[variable] = (bw_interval){x.neg_lo[k], x.hi[k]};
}
