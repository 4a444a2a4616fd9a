/* Bisects and probes the bound variables of one quantifier, for a batch of boxes at once.
 * core/quantifier/search.h says what slices and probes are. */
#ifndef BW_QUANTIFIER_SLICES_H
#define BW_QUANTIFIER_SLICES_H

#include "core/quantifier/search.h"

enum { BW_MOST_EFFORT = 8 }; /* doublings of the usual number of slices */

typedef struct {
    const bw_quantifier_call *call;
    const bw_quantified *q;
    bw_quantifier_workspace *workspace;
    bw_propagator *p; /* the body's */
    const bw_problem *body;
    bool exists;
} bw_searcher;

static inline bw_box_search *bw_search_in_lane(const bw_searcher *s, size_t lane)
{
    return (bw_box_search *)(s->workspace->states + lane * s->workspace->state_bytes);
}

/* Searches the slices of the boxes in these lanes, each within its budget. It leaves their hulls,
 * and what the probes have left, in each bw_box_search. */
void bw_bisect_slices(const bw_searcher *s, bw_lanes lanes);

/* `values` has a row for each lane, with a value for each bound variable. */
void bw_probe_bound_values(const bw_searcher *s, bw_box_search *const *searches,
                           const double *values, bw_lanes lanes);

#endif
