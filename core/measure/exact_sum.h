/* A sum of doubles with no rounding error, and so the same in any order: one long fixed-point
 * number that spans all their exponents, as in Kulisch's accumulator. Starts as zeros. */
#ifndef BW_EXACT_SUM_H
#define BW_EXACT_SUM_H

#include <stdint.h>

#include "core/base/interval.h"

enum { BW_SUM_DIGITS = 68 };

typedef struct {
    int64_t digits[BW_SUM_DIGITS]; /* digit i counts 2^(32 i - 1074); carries may be due */
    int64_t additions;             /* since the last carry */
    int64_t infinities;            /* added, with what is not a number; all count as positive */
} bw_exact_sum;

void bw_sum_add(bw_exact_sum *sum, double x);
void bw_sum_merge(bw_exact_sum *sum, const bw_exact_sum *part);

/* Encloses the sum; one that is negative counts as 0. Needs upward rounding. */
bw_interval bw_sum_enclose(const bw_exact_sum *sum);

#endif
