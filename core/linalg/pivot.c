/* This file is compiled once for each instruction set. */
#include "core/linalg/pivot.h"

#include "core/kernel/lanes.h"

/* Single entries are stored after their vectors: a load that spans a fresh store would stall. */
static void exchange(double *to, const double *from, size_t rows, size_t stride, size_t row,
                     size_t column)
{
    const double reciprocal = 1 / from[row * stride + column];
    double *solved = to + row * stride;
    for (size_t j = 0; j < stride; j += LANES)
        *(vec *)(solved + j) = v_set(-reciprocal) * *(const vec *)(from + row * stride + j);
    for (size_t i = 0; i < rows; i++) {
        const double *old = from + i * stride, factor = old[column];
        double *fresh = to + i * stride;
        if (i == row || (factor == 0 && to == from))
            continue;
        for (size_t j = 0; j < stride; j += BW_ROW_STEP)
#pragma GCC unroll 4
            for (size_t k = j; k < j + BW_ROW_STEP; k += LANES)
                *(vec *)(fresh + k) =
                    *(const vec *)(old + k) + v_set(factor) * *(const vec *)(solved + k);
        fresh[column] = factor * reciprocal;
    }
    solved[column] = reciprocal;
}

typedef int64_t words __attribute__((vector_size(sizeof(vec))));

/* A key is a positive ratio with its column in the low bits, so one minimum finds both. */
enum { COLUMN_BITS = (1 << 20) - 1 };

INLINE void write_keys(const bw_ratio_test *t, double direction)
{
    words columns;
    for (int k = 0; k < LANES; k++)
        columns[k] = k;
    for (size_t j = 0; j < t->length; j += LANES, columns += LANES) {
        const vec entry = *(const vec *)(t->row + j);
        const vec gain =
            v_set(direction) * entry * (*(vec *)(t->values + j) - *(vec *)(t->others + j));
        /* The small addition breaks ties toward large pivots. */
        const vec ratio = v_min((v_abs(*(const vec *)(t->costs + j)) + v_set(1e-30)) / v_abs(entry),
                                v_set(1e300));
        *(vec *)(t->keys + j) = v_select(v_gt(gain, v_set(t->least_gain)),
                                         (vec)(((words)ratio & ~COLUMN_BITS) | columns), v_zero());
    }
}

INLINE double next_key(const double *keys, size_t length, double last)
{
    vec least = v_infinity();
    for (size_t j = 0; j < length; j += LANES) {
        const vec key = *(const vec *)(keys + j);
        least = v_min(v_select(v_gt(key, v_set(last)), key, v_infinity()), least);
    }
    double next = least[0];
#pragma GCC unroll 8
    for (int k = 1; k < LANES; k++)
        next = bw_min(least[k], next);
    return next;
}

static size_t long_step(const bw_ratio_test *t)
{
    write_keys(t, t->excess > 0 ? 1 : -1);
    double left = fabs(t->excess), key = 0;
    while ((key = next_key(t->keys, t->length, key)) < INFINITY) {
        uint64_t bits;
        memcpy(&bits, &key, sizeof bits);
        const size_t j = bits & COLUMN_BITS;
        const double value = t->values[j];
        left -= fabs(t->row[j] * (value - t->others[j]));
        if (left <= t->tolerance)
            return j;
        t->values[j] = t->others[j];
        t->others[j] = value;
    }
    return t->length;
}

const bw_pivoting FOR_THIS_ISA(bw_pivoting) = {long_step, exchange};
