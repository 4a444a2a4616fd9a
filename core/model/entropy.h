/* Products such as x ln x, rewritten with the operator BW_X_LN_X. Bounded factor by factor, they
 * are 0 times infinity on each box that reaches x = 0, however small it is.
 *
 * Each comparison keeps its number, its value and the points at which it is defined. This comes
 * after presolve, so the boxes of a run file mean the same with it and without it. */
#ifndef BW_ENTROPY_H
#define BW_ENTROPY_H

#include "core/model/model.h"

/* Stores a new model, or NULL if there is no such product. Returns false if memory runs out. Call
 * under rounding to nearest. */
bool bw_fuse_entropy_terms(const bw_model *model, bw_model **fused);

#endif
