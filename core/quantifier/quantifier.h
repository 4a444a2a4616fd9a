/* Quantifiers and counts as separators (core/contract/separator.h), over a batch of boxes.
 *
 * Both look at many boxes of the body for each box of the problem: slices of the bound variables,
 * or the terms of the count. Those of the whole batch share the lanes. What they learn of a box
 * goes into its note (core/problem/quantified.h). All needs upward rounding. */
#ifndef BW_QUANTIFIER_SEPARATOR_H
#define BW_QUANTIFIER_SEPARATOR_H

#include "core/contract/propagator.h"
#include "core/problem/quantified.h"
#include "core/quantifier/certificate.h"

typedef struct {
    bw_propagator *propagator;
    const bw_quantified *q;
    bw_box *const *owners; /* of the notes: boxes that hold those in hand. NULL if there are none */
    bool may_note;         /* the boxes in hand are all of their owners */
} bw_quantifier_call;

typedef enum { BW_TO_JUDGE, BW_TO_SOLUTIONS, BW_TO_VIOLATORS } bw_separation;

/* Narrows in place. The verdict is on the boxes as they came. */
bw_verdict bw_separate_quantified(const bw_quantifier_call *call, bw_separation purpose,
                                  bw_box *const *boxes, bw_lanes lanes);

/* For boxes that will not be split again: lets each search that ran out have one more try, unless
 * it has failed many times. Returns the lanes that have such a search. */
bw_lanes bw_renew_searches(const bw_problem *problem, bw_box *const *boxes, bw_lanes lanes);

/* As bw_evaluate_only on points, but with little effort, and no proof: "there exists" fails where
 * no witness is found. */
bw_lanes bw_guess_solutions(bw_propagator *propagator, bw_box *const *points, bw_lanes lanes);

/* Likewise for the quantifiers that are live at one point, whatever its other comparisons say. */
bool bw_seems_to_meet_quantifiers(bw_propagator *propagator, bw_box *point);

/* For an independent proof: what shows that "there exists" holds on this box of its free variables,
 * or NULL. `hint` is a witness to try first, or NULL, and `slack` is as in
 * core/quantifier/affine.h. The result lasts until the next call. */
const bw_certificate *bw_propose_certificate(bw_propagator *propagator, const bw_quantified *q,
                                             const bw_interval *free, const double *hint,
                                             double slack);

/* Whether it finds values of the bound variables that refute "for all" throughout the box. */
bool bw_find_counterexample(bw_propagator *propagator, const bw_quantified *q, bw_box *box,
                            double *values);

/* The lanes in which the term, counted as in the templates, fails throughout the box. */
bw_lanes bw_refute_term(bw_propagator *propagator, const bw_quantified *q, size_t term,
                        bw_box *const *boxes, bw_lanes lanes);

/* The propagator of one of the problem's bodies, made ready to run inside this one. */
bw_propagator *bw_enter_body(bw_propagator *propagator, size_t body);

#endif
