/* The disjunctive multi-split of Douillard, Jermann and Benhamou (2006): a variable is cut at the
 * bounds of its ranges under the alternatives of a choice. The holes between them go, and each
 * piece keeps only the alternatives that reach it. Any open choice will do, however deep in the
 * formula.
 *
 * Propagation drops from each half of a plain split the alternatives that miss it, so cutting where
 * ranges overlap makes more pieces and saves few. `auto` therefore cuts at holes only. */
#ifndef BW_MULTI_H
#define BW_MULTI_H

#include "core/contract/propagate.h"
#include "core/problem/store.h"
#include "strategies/branch/pieces.h"
#include "strategies/strategy.h"

typedef struct {
    const bw_strategy *strategy;
    bool is_used;
    int group;           /* how many boxes have room in `ranges` */
    size_t box_stride;   /* of `ranges` */
    bw_interval *ranges; /* by box, variable of the choice, and surviving alternative */
    uint32_t *alternatives;
    uint32_t *sizes; /* by branch: how many alternatives a choice has */
    bw_cutter cutter;
} bw_multi;

bool bw_multi_init(bw_multi *multi, const bw_problem *problem, const bw_strategy *strategy);
void bw_multi_free(bw_multi *multi);

/* For boxes that are open at the variable of a plain split. Where a multi-split is better, sets its
 * variable and its choice. */
void bw_choose_multi_splits(bw_multi *multi, bw_propagator *propagator, bw_box *const *boxes,
                            bw_lanes lanes);

/* As bw_split, with up to BW_MAX_CHILDREN boxes. Returns 0 if the box is to be split plainly. */
int bw_multi_split(bw_multi *multi, bw_propagator *propagator, bw_store *store, bw_box *box,
                   bw_box **children);

#endif
