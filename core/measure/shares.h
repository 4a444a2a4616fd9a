/* Encloses the share of a box's volume that solves the model, to second order in its width.
 *
 * Each comparison has its own share (core/measure/expansion.h). That of a conjunction is at most
 * the least of its parts', and at least 1 less all that they may miss; and dually for a choice. */
#ifndef BW_SHARES_H
#define BW_SHARES_H

#include "core/contract/propagator.h"

/* One thread's working memory. */
typedef struct {
    bw_interval *shares; /* by comparison and lane */
    /* By lane and variable: how much of the uncertainty a split there would remove. It is positive
     * just for the variables that a live comparison reads. */
    double *scores;
    bw_interval *at_centres, *curvatures;
    bw_box **centres;
} bw_share_finder;

/* The problem must have its derivatives and Hessians. On failure the finder must still be freed. */
bool bw_share_finder_init(bw_share_finder *finder, const bw_propagator *propagator);
void bw_share_finder_free(bw_share_finder *finder);

/* Stores each lane's share, which holds for each value of its discrete variables, and its scores.
 * Needs upward rounding. */
void bw_find_shares(bw_share_finder *finder, bw_propagator *propagator, bw_box *const *boxes,
                    bw_lanes lanes, bw_interval *shares);

#endif
