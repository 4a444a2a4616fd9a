/* Defines the function PEAK on vectors of PEAK_LANES doubles, and forgets both names. It runs
 * enough independent chains to fill the adders and the multipliers, or the divider, and returns how
 * many operations it did. Fused multiply-adds are left out, since the kernel has no use for them.
 */

/* Keeps a value in a register, and the compiler from reasoning about it. */
#ifdef __x86_64__
#define HIDE(x) __asm__ volatile("" : "+v"(x))
#else
#define HIDE(x) __asm__ volatile("" : "+w"(x))
#endif

static double PEAK(bool divides)
{
    enum { CHAINS = 7, STEPS = 2000 };
    typedef double vector __attribute__((vector_size(PEAK_LANES * sizeof(double))));
    vector sums[CHAINS], products[CHAINS], k = (vector){0} + 1.0000001;
    HIDE(k);
#pragma GCC unroll 8
    for (int c = 0; c < CHAINS; c++)
        sums[c] = products[c] = k;
    for (int step = 0; step < STEPS && !divides; step++)
#pragma GCC unroll 8
        for (int c = 0; c < CHAINS; c++) {
            sums[c] += k;
            products[c] *= k;
            HIDE(sums[c]);
            HIDE(products[c]);
        }
    for (int step = 0; step < STEPS && divides; step++)
#pragma GCC unroll 8
        for (int c = 0; c < CHAINS; c++) {
            products[c] /= k;
            HIDE(products[c]);
        }
    return (divides ? 1.0 : 2.0) * CHAINS * STEPS * PEAK_LANES;
}

#undef HIDE
#undef PEAK
#undef PEAK_LANES
