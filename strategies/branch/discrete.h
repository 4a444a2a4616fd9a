/* Splits a box between the values of a discrete variable. */
#ifndef BW_BRANCH_DISCRETE_H
#define BW_BRANCH_DISCRETE_H

#include "core/problem/discrete.h"
#include "core/problem/store.h"

typedef struct {
    bw_interval lower, upper;
    bool is_upper_first; /* it has the small values of an integer with a tail */
} bw_halves;

/* Parts that share no value, cut at one of these holes if there is any. An integer with a tail is
 * cut by magnitude, so that a few cuts set its small values apart. Within a tail the parts share
 * the double at the cut, since the integer after it may be none. x must have several values. */
bw_halves bw_halve_discrete(const bw_discrete *d, bw_interval x, uint64_t holes);

/* As bw_split. */
int bw_split_discrete(const bw_shape *shape, const bw_discrete *d, bw_store *store, bw_box *box,
                      bw_box **children);

#endif
