/* The split of branch and bound: where the linear relaxation loses most, in the rows that give the
 * bound. */
#ifndef BW_LOSSES_H
#define BW_LOSSES_H

#include "core/contract/propagate.h"

/* One thread's means. */
typedef struct {
    double *weights; /* by comparison: its multiplier in the relaxation, which the caller sets */
    double *scores;  /* by variable */
} bw_losses;

/* On failure they must still be freed. */
bool bw_losses_init(bw_losses *losses, const bw_problem *problem);
void bw_losses_free(bw_losses *losses);

size_t bw_live_readers(const bw_problem *problem, const bw_box *box, size_t variable);

/* Sets the box's split, from its `smears` (strategies/branch/choose.h) and the relaxation's best
 * `point`. A variable that nothing live reads is never split. Discrete ones go first, those with
 * the fewest values before the others. Returns false if there is nothing to split. */
bool bw_choose_by_losses(bw_losses *losses, bw_propagator *propagator, bw_box *box,
                         const double *smears, const double *point, double eps);

#endif
