/* One pass of the kernel: a tape's slots, for as many boxes as fit in the cache together. */
#ifndef BW_PASS_H
#define BW_PASS_H

#include "core/kernel/kernel.h"
#include "core/kernel/lanes.h"

typedef struct {
    const bw_tape *tape;
    span *slots;
    int n; /* spans in each slot */
    bw_regularity *regularity;
    /* By slot, the lanes that the backward pass must visit: the value is needed there, and may
     * have been narrowed or be undefined in part. */
    bw_lanes *pending;
} pass;

INLINE pass pass_in(const bw_scratch *scratch, const bw_tape *tape, int n)
{
    return (pass){tape, scratch->slots, n, scratch->regularity, scratch->pending};
}

INLINE span *slot(const pass *p, size_t index) { return p->slots + index * (size_t)p->n; }

INLINE bw_lanes empty_lanes(const span *x, int n)
{
    bw_lanes lanes = 0;
    for (int i = 0; i < n; i++)
        lanes |= m_lanes(~s_is_inhabited(x[i]), i);
    return lanes;
}

#endif
