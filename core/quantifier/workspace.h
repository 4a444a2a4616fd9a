/* One thread's working memory for the quantifiers of one problem. They run one at a time, and so
 * share most of it. A nested one uses that of its own problem, which is a body of this one. */
#ifndef BW_QUANTIFIER_WORKSPACE_H
#define BW_QUANTIFIER_WORKSPACE_H

#include "core/quantifier/combine.h"
#include "core/quantifier/quantifier.h"
#include "core/quantifier/witness.h"
#include "core/relax/relax.h"

/* Boxes of a body, one after another, each with the lane of the box that it belongs to. */
typedef struct {
    char *boxes;
    uint8_t *lanes;
    size_t count;
} bw_level_of_slices;

/* A bound that one term of a count puts on one end of a variable, in the box of one lane. */
typedef struct {
    size_t end;
    double value;
} bw_cut;

/* Of one "there exists". Each is all zeros unless the quantifier has a use for it. */
typedef struct {
    bw_witness_finder finder;
    bw_combiner combiner;
    bw_relaxation relaxation;
} bw_search_tools;

typedef struct bw_quantifier_workspace {
    bw_propagator *bodies;
    bw_search_tools *tools; /* by quantifier */
    bool guesses;           /* see bw_guess_solutions */

    size_t most_slices; /* of a level */
    bw_level_of_slices levels[2];
    char *states; /* by lane: the search of one box */
    size_t state_bytes;
    double *numbers;      /* for core/quantifier/survey.c */
    bw_certificate fixed; /* of a witness that stays */

    size_t most_cuts;
    bw_cut *cuts;
    double *sorted_cuts;
    uint32_t *cut_counts; /* by lane and end */
} bw_quantifier_workspace;

/* The separators of the two kinds, in search.c and count.c. */
bw_verdict bw_search_slices(const bw_quantifier_call *call, bw_separation purpose,
                            bw_box *const *boxes, bw_lanes lanes);
bw_verdict bw_count_terms_in(const bw_quantifier_call *call, bw_separation purpose,
                             bw_box *const *boxes, bw_lanes lanes);

#endif
