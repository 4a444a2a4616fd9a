#include "core/measure/exact_sum.h"

#include <string.h>

#define BASE (INT64_C(1) << 32)

/* Leaves each digit but the last in [0, BASE). */
static void carry(bw_exact_sum *sum)
{
    for (int i = 0; i + 1 < BW_SUM_DIGITS; i++) {
        const int64_t rest = sum->digits[i] & (BASE - 1);
        sum->digits[i + 1] += (sum->digits[i] - rest) / BASE;
        sum->digits[i] = rest;
    }
    sum->additions = 0;
}

void bw_sum_add(bw_exact_sum *sum, double x)
{
    if (!(fabs(x) < INFINITY)) {
        sum->infinities = 1;
        return;
    }
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const unsigned exponent = bits >> 52 & 0x7ff, shift = exponent - (exponent > 0);
    const uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | (uint64_t)(exponent > 0) << 52;
    unsigned __int128 wide = (unsigned __int128)mantissa << shift % 32;
    for (unsigned i = shift / 32; i < shift / 32 + 3; i++, wide >>= 32)
        sum->digits[i] += (x < 0 ? -1 : 1) * (int64_t)(uint32_t)wide;
    if (++sum->additions >= 1 << 28)
        carry(sum);
}

void bw_sum_merge(bw_exact_sum *sum, const bw_exact_sum *part)
{
    for (int i = 0; i < BW_SUM_DIGITS; i++)
        sum->digits[i] += part->digits[i];
    sum->infinities |= part->infinities;
    carry(sum);
}

bw_interval bw_sum_enclose(const bw_exact_sum *sum)
{
    if (sum->infinities)
        return bw_between(INFINITY, INFINITY);
    bw_exact_sum own = *sum;
    carry(&own);
    bw_interval total = bw_point(0);
    for (int i = 0; own.digits[BW_SUM_DIGITS - 1] >= 0 && i < BW_SUM_DIGITS; i++) {
        const double half = ldexp(1, 16 * i - 537); /* the whole weight may overflow */
        total = bw_add(total,
                       bw_times(bw_point(half), bw_scale(half, bw_point((double)own.digits[i]))));
    }
    return total;
}
