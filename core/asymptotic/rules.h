/* The operators on series (core/asymptotic/series.h). */
#ifndef BW_SERIES_RULES_H
#define BW_SERIES_RULES_H

#include "core/asymptotic/series.h"

/* Two enclosures of one value, each of which can be the sharper. */
typedef struct {
    bw_interval range; /* empty if the value is undefined throughout; the series then is too */
    bw_series series;
} bw_expansion;

static inline void bw_expansion_set(bw_expansion *x, bw_interval range)
{
    x->range = range;
    bw_series_set(&x->series, range, (bw_growth){0});
}

/* `x` has three operands, none of which is the result. An operator that has no rule of its own is
 * applied to their ranges. */
void bw_expand_operator(const bw_parameter *t, bw_expansion *result, const bw_node *node,
                        const bw_expansion *const *x);

#endif
