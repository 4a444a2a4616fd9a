/* Which variable of a box to split. */
#ifndef BW_CHOOSE_H
#define BW_CHOOSE_H

#include "strategies/branch/multi.h"
#include "strategies/contract/recipe.h"

typedef struct {
    const bw_strategy *strategy;
    bw_pick pick;
    double free_eps;    /* for BW_PICK_WIDEST_FREE */
    double small_width; /* for BW_PICK_BY_SMEAR_IF_LARGE: no box this narrow is large */
    double *scores;     /* by lane and variable */
    bw_multi multi;
} bw_chooser;

bool bw_chooser_init(bw_chooser *chooser, const bw_problem *problem, const bw_strategy *strategy);
void bw_chooser_free(bw_chooser *chooser);

/* Fills in the scores: each variable's share of the smear of each constraint, summed. */
void bw_score_by_smear(bw_chooser *chooser, bw_propagator *propagator, bw_box *const *boxes,
                       bw_lanes lanes, bool by_bend);

/* Makes each box open, with the variable to split, or undecided if none can be. */
void bw_choose_splits(bw_chooser *chooser, bw_propagator *propagator, bw_box *const *boxes,
                      bw_lanes lanes);

#endif
