/* The forms that a model takes on its way to the kernel. All have the same variables, but for the
 * objective's. */
#ifndef BW_REWRITING_H
#define BW_REWRITING_H

#include "api/model/watched.h"
#include "api/options.h"
#include "strategies/goal/goal.h"

/* Each form is made from the one before, and is NULL where it would be the same. */
typedef struct {
    bw_watched watched;    /* the caller's to fill in beforehand, for ranges */
    bw_model *widened;     /* by core/model/powers.h and the tolerance: it has other solutions */
    bw_model *presolved;   /* core/presolve/presolve.h */
    bw_model *fused;       /* core/model/entropy.h */
    bw_model *for_goal;    /* by the goal's `reformulate` */
    bw_unused_list unused; /* the variables that `presolved` holds at one value */
} bw_rewriting;

/* Notes in the options whether presolve changed anything. Returns the last form, or NULL if memory
 * runs out. The rewriting must be freed in either case. Call under rounding to nearest. */
const bw_model *bw_rewrite(bw_rewriting *rewriting, const bw_model *model, bw_options *options);
void bw_rewriting_free(bw_rewriting *rewriting);

/* Of the objective that the search is for; none if the goal ignores the model's. */
static inline bw_sense bw_searched_sense(const bw_rewriting *rewriting)
{
    return rewriting->for_goal ? rewriting->for_goal->sense : BW_NO_OBJECTIVE;
}

bool bw_wants_presolve(const bw_options *options);

/* As bw_model_copy, but in the form `widened`. */
bw_model *bw_widened_copy(const bw_model *model, const bool *is_kept, const bw_options *options);

#endif
