/* The projection of a model on some of its variables: the values that they take in its solutions.
 * It is a model of those variables alone, which says that the others exist. */
#ifndef BW_PROJECTION_H
#define BW_PROJECTION_H

#include "core/model/model.h"

/* `is_kept` is by variable. The result has no objective and no texts. NULL, with the reason in
 * `failure`, if it cannot be made. Call under rounding to nearest. */
bw_model *bw_project(const bw_model *model, const bool *is_kept, bw_failure *failure);

#endif
