/* Some parts of a model, as the question whether they have a solution. Any solution minimises 0, so
 * the search for an optimum is one for a proved solution. */
#ifndef BW_EXCERPT_H
#define BW_EXCERPT_H

#include "core/model/model.h"

typedef struct {
    const bw_model *whole;
    const bool *is_kept;       /* by part */
    const bool *is_bound_kept; /* by end of a variable */
} bw_excerpt;

/* Moves each end of a domain that is not kept to infinity. */
void bw_drop_bounds(bw_model *model, const bool *is_bound_kept);

/* NULL if memory runs out. */
bw_model *bw_excerpt_model(const bw_excerpt *excerpt);

#endif
