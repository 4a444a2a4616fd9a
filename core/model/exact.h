/* Rational arithmetic, for what intervals of doubles cannot tell: whether 0.1*3 is 0.3. */
#ifndef BW_EXACT_H
#define BW_EXACT_H

#include "core/model/model.h"
#include "core/model/walk.h"

typedef enum { BW_FALSE, BW_UNKNOWN, BW_TRUE } bw_truth;

/* `result` starts as 0/1. Returns false where the result is not a rational of modest size. */
bool bw_apply_exactly(mpq_ptr result, const bw_node *node, mpq_srcptr x, mpq_srcptr y);

/* At a box in which each of the comparison's variables is a point or one value of its set. */
bw_truth bw_compare_exactly(const bw_model *model, bw_walk *walk, size_t comparison,
                            const bw_interval *x);

#endif
