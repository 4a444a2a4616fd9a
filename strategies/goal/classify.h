/* Labels contracted boxes by what can be proved of them: inner, certified, or undecided once they
 * are no wider than eps. The others are left open. The goals that report solutions share this. */
#ifndef BW_CLASSIFY_H
#define BW_CLASSIFY_H

#include "core/local/band.h"
#include "strategies/contract/eliminate.h"
#include "strategies/flood/guard.h"

typedef struct {
    /* Set by the goal. */
    bool eliminates;   /* cuts inner pieces off (strategies/contract/eliminate.h) */
    bool splits_inner; /* down to eps, like any other box */
    bool may_give_up;  /* on boxes that are wider than eps (strategies/flood/guard.h) */
    double eps_max;    /* up to which a certified piece of a manifold may stay whole; or 0 */

    bw_eliminator eliminator;
    bw_band_prover bands; /* if `proves_bands` */
    bool proves_bands;
    bw_flood_guard guard;
    bw_newton picking; /* for strategies/goal/tiny_boxes.h */
} bw_classifier;

/* These serve as members of a bw_goal whose state is a classifier. */
bool bw_classifier_init(bw_examiner *examiner);
void bw_classifier_free(bw_examiner *examiner);
int bw_classify(bw_examiner *examiner, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces);

/* Whether some variable is wider than eps, in the strategy's units, and can be split. */
bool bw_is_wider_than(const bw_shape *shape, const bw_strategy *strategy, const bw_box *box,
                      double eps);

#endif
