/* Encloses the share of a box's volume that solves the model, to second order in its width.
 *
 * Each comparison has its own share (core/measure/expansion.h). That of a conjunction is at most
 * the least of its parts', and at least 1 less all that they may miss; and dually for a choice. */
#ifndef BW_SHARES_H
#define BW_SHARES_H

#include "core/contract/propagator.h"

/* One thread's working memory. */
typedef struct bw_share_finder {
    bw_interval *shares; /* by comparison and lane */
    /* By lane and variable: how much of the uncertainty a split there would remove. It is positive
     * just for the variables that a live comparison reads. */
    double *scores;
    /* By lane: a split is about 2 to this power less likely to help than usual, because the search
     * of a quantifier is stuck. */
    uint8_t futility[BW_BATCH];
    bw_interval *at_centres, *curvatures;
    bw_box **centres;
    struct bw_share_finder *bodies; /* one for each of the problem's */
    size_t body_count;
    double *bounds; /* room for a number for each term of a count, twice */
} bw_share_finder;

/* The problem must have its derivatives and Hessians. On failure the finder must still be freed. */
bool bw_share_finder_init(bw_share_finder *finder, const bw_propagator *propagator);
void bw_share_finder_free(bw_share_finder *finder);

/* Stores each lane's share, which holds for each value of its discrete variables, and its scores.
 * In a body it holds for each value of the parameters too, and `crowded` has the lanes in which
 * other comparisons are open outside it. Needs upward rounding. */
void bw_find_shares(bw_share_finder *finder, bw_propagator *propagator, bw_box *const *boxes,
                    bw_lanes lanes, bw_lanes crowded, bw_interval *shares);

/* The step of that for a comparison that stands for a quantifier, in quantified.c. */
void bw_find_quantified_shares(bw_share_finder *finder, bw_propagator *propagator,
                               size_t comparison, bw_box *const *boxes, bw_lanes lanes,
                               bw_lanes alone);

#endif
