/* Lane operations for AVX2 with FMA and BMI2. See lanes.h. */
#include <immintrin.h>
#include <sleef.h>

#define ISA BW_ISA_AVX2
#define ISA_NAME "avx2"
#define FOR_THIS_ISA(table) table##_avx2
#define SLEEF(name, ulps) Sleef_finz_##name##d4_##ulps##avx2

enum { LANES = 4 };
typedef __m256d vec;
typedef __m256i mask;
typedef struct {
    vec neg_lo, hi;
} span;

INLINE vec v_set(double x) { return _mm256_set1_pd(x); }
INLINE vec v_min(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec v_max(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE vec v_abs(vec x) { return _mm256_andnot_pd(v_set(-0.0), x); }
INLINE vec v_sqrt(vec x) { return _mm256_sqrt_pd(x); }
INLINE vec v_floor(vec x) { return _mm256_floor_pd(x); }
INLINE mask v_lt(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE mask v_le(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE mask v_eq(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_EQ_OQ); }
INLINE vec v_keep(mask m, vec a) { return _mm256_and_pd((vec)m, a); }
INLINE unsigned m_bits(mask m) { return (unsigned)_mm256_movemask_pd((vec)m); }
INLINE bw_lanes deposit(bw_lanes bits, bw_lanes places) { return _pdep_u64(bits, places); }

INLINE double v_sum(vec x)
{
    const __m128d half = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
    return half[0] + half[1];
}

INLINE mask m_from_bits(unsigned bits)
{
    const mask places = {1, 2, 4, 8};
    return (places & bits) == places;
}

/* For the intrinsic, gcc 12 first compares the mask with zero again. */
INLINE vec v_select(mask m, vec a, vec b)
{
    vec result;
    __asm__("vblendvpd %3, %2, %1, %0" : "=x"(result) : "x"(b), "x"(a), "x"(m));
    return result;
}

INLINE vec v_by_sign(vec x, vec a, vec b) { return v_select((mask)x, a, b); }

INLINE span gather(bw_box *const *boxes, size_t variable)
{
    vec even = _mm256_loadu2_m128d(&boxes[2]->x[variable].neg_lo, &boxes[0]->x[variable].neg_lo);
    vec odd = _mm256_loadu2_m128d(&boxes[3]->x[variable].neg_lo, &boxes[1]->x[variable].neg_lo);
    return (span){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
}

INLINE void scatter(bw_box *const *boxes, size_t variable, span x)
{
    bw_box *a = boxes[0], *b = boxes[1], *c = boxes[2], *d = boxes[3];
    _mm256_storeu2_m128d(&c->x[variable].neg_lo, &a->x[variable].neg_lo,
                         _mm256_unpacklo_pd(x.neg_lo, x.hi));
    _mm256_storeu2_m128d(&d->x[variable].neg_lo, &b->x[variable].neg_lo,
                         _mm256_unpackhi_pd(x.neg_lo, x.hi));
}
