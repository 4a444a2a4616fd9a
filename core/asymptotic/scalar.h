/* Any operator on single intervals, which may be unbounded, by the kernel's own rules. A result
 * encloses the values at the points where the operator is defined, and is empty if there are none.
 * All need upward rounding. */
#ifndef BW_SCALAR_H
#define BW_SCALAR_H

#include "core/kernel/kernel.h"

typedef struct {
    const bw_kernel *kernel;
    bw_scratch scratch;
    bw_box **operands;
} bw_scalar;

/* On failure it must still be freed. */
bool bw_scalar_init(bw_scalar *scalar, const bw_kernel *kernel);
void bw_scalar_free(bw_scalar *scalar);

/* `x` has three operands, of which those that the operator reads are not empty. */
bw_interval bw_scalar_apply(bw_scalar *scalar, bw_op op, const bw_interval *x, uint32_t exponent);

static inline bw_interval bw_scalar_unary(bw_scalar *scalar, bw_op op, bw_interval x)
{
    return bw_scalar_apply(scalar, op, (bw_interval[]){x, x, x}, 0);
}

static inline bw_interval bw_scalar_binary(bw_scalar *s, bw_op op, bw_interval x, bw_interval y)
{
    return bw_scalar_apply(s, op, (bw_interval[]){x, y, x}, 0);
}

static inline bw_interval bw_absolute(bw_interval x)
{
    return (bw_interval){bw_min(bw_min(x.neg_lo, x.hi), 0), bw_magnitude(x)};
}

static inline bw_interval bw_square(bw_interval x)
{
    return bw_times(bw_absolute(x), bw_absolute(x));
}

#endif
