/* One comparison over a batch: the leaves of the tree of separators, and the steps
 * of propagation. */
#ifndef BW_COMPARISON_H
#define BW_COMPARISON_H

#include "core/quantifier/quantifier.h"

/* A variable has shrunk enough to wake its readers when its width falls below this share. For
 * smaller gains a split is the better buy. */
#define BW_WAKE_BELOW 0.75

/* What a revision tells propagation. It comes in saying that nothing has changed. */
typedef struct {
    bw_lanes *shrunk;   /* for each of the tape's variables; NULL if nobody asks */
    bool is_idempotent; /* to revise again at once would gain nothing */
} bw_gain;

/* Narrows the boxes in place around the points that satisfy one comparison. */
typedef bw_verdict bw_reviser(bw_propagator *propagator, const bw_condition *condition,
                              bw_box *const *boxes, bw_lanes lanes, bw_gain *gain);

bw_reviser bw_hc4_revise;
bw_reviser bw_revise_by_evaluation; /* narrows nothing */

/* Runs a reviser, unless the propagator is interrupted. Where each variable has one discrete value
 * left, a tie is then decided in rational arithmetic. A quantifier has its own means, and keeps
 * its notes in the boxes. */
bw_verdict bw_revise(bw_propagator *propagator, bw_reviser *reviser, size_t comparison,
                     bw_box *const *boxes, bw_lanes lanes, bw_gain *gain);

/* The verdict of interval evaluation alone; or for a quantifier, of a search that reads no note. */
static inline bw_verdict bw_test_condition(bw_propagator *p, const bw_condition *condition,
                                           bw_box *const *boxes, bw_lanes lanes)
{
    if (condition->quantified)
        return bw_separate_quantified(&(bw_quantifier_call){p, .q = condition->quantified},
                                      BW_TO_JUDGE, boxes, lanes);
    const bw_revision test = {&condition->tape, &condition->target, .from = boxes};
    return p->problem->kernel->revise(&p->scratch, &test, lanes);
}

/* The same, with ties decided. */
static inline bw_verdict bw_judge_comparison(bw_propagator *p, size_t comparison,
                                             bw_box *const *boxes, bw_lanes lanes)
{
    const bw_condition *condition = &p->problem->conditions[comparison];
    return condition->quantified
               ? bw_test_condition(p, condition, boxes, lanes)
               : bw_revise(p, bw_revise_by_evaluation, comparison, boxes, lanes, &(bw_gain){0});
}

#endif
