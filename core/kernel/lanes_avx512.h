/* Lane operations for AVX-512 F and DQ. See lanes.h. */
#ifndef BW_EMULATED /* the tests can supply the intrinsics and these names on other processors */
#include <immintrin.h>
#include <sleef.h>

#define ISA BW_ISA_AVX512
#define ISA_NAME "avx512"
#define FOR_THIS_ISA(table) table##_avx512
#define SLEEF(name, ulps) Sleef_finz_##name##d8_##ulps##avx512f
#endif

enum { LANES = 8 };
typedef __m512d vec;
typedef __mmask8 mask;
typedef struct {
    vec neg_lo, hi;
} span;

INLINE vec v_set(double x) { return _mm512_set1_pd(x); }
INLINE vec v_min(vec a, vec b) { return _mm512_min_pd(a, b); }
INLINE vec v_max(vec a, vec b) { return _mm512_max_pd(a, b); }
INLINE vec v_abs(vec x) { return _mm512_andnot_pd(v_set(-0.0), x); }
INLINE vec v_sqrt(vec x) { return _mm512_sqrt_pd(x); }
INLINE vec v_floor(vec x) { return _mm512_roundscale_pd(x, _MM_FROUND_TO_NEG_INF); }
INLINE mask v_lt(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE mask v_le(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE mask v_eq(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
INLINE vec v_select(mask m, vec a, vec b) { return _mm512_mask_blend_pd(m, b, a); }
INLINE vec v_by_sign(vec x, vec a, vec b) { return v_select(v_lt(x, v_set(0)), a, b); }
INLINE vec v_keep(mask m, vec a) { return _mm512_maskz_mov_pd(m, a); }
INLINE unsigned m_bits(mask m) { return m; }
INLINE mask m_from_bits(unsigned bits) { return (mask)bits; }
INLINE bw_lanes deposit(bw_lanes bits, bw_lanes places) { return _pdep_u64(bits, places); }

INLINE double v_sum(vec x)
{
    const __m256d half = _mm512_castpd512_pd256(x) + _mm512_extractf64x4_pd(x, 1);
    return (half[0] + half[2]) + (half[1] + half[3]);
}

/* The intervals of boxes 0, 2, 4 and 6, side by side. */
INLINE vec load_alternate(bw_box *const *boxes, size_t variable)
{
    __m256d low = _mm256_loadu2_m128d(&boxes[2]->x[variable].neg_lo, &boxes[0]->x[variable].neg_lo);
    __m256d high =
        _mm256_loadu2_m128d(&boxes[6]->x[variable].neg_lo, &boxes[4]->x[variable].neg_lo);
    return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

INLINE void store_alternate(bw_box *const *boxes, size_t variable, vec pairs)
{
    bw_box *a = boxes[0], *b = boxes[2], *c = boxes[4], *d = boxes[6];
    _mm256_storeu2_m128d(&b->x[variable].neg_lo, &a->x[variable].neg_lo,
                         _mm512_castpd512_pd256(pairs));
    _mm256_storeu2_m128d(&d->x[variable].neg_lo, &c->x[variable].neg_lo,
                         _mm512_extractf64x4_pd(pairs, 1));
}

INLINE span gather(bw_box *const *boxes, size_t variable)
{
    vec even = load_alternate(boxes, variable), odd = load_alternate(boxes + 1, variable);
    return (span){_mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd)};
}

INLINE void scatter(bw_box *const *boxes, size_t variable, span x)
{
    store_alternate(boxes, variable, _mm512_unpacklo_pd(x.neg_lo, x.hi));
    store_alternate(boxes + 1, variable, _mm512_unpackhi_pd(x.neg_lo, x.hi));
}
