/* A second proof, in MPFI, that a quantifier holds on a box. Its body has a checker of its own.
 *
 * The solver's code proposes the witnesses of "there exists", and nothing that it says is trusted.
 */
#ifndef BW_VERIFY_QUANTIFIED_H
#define BW_VERIFY_QUANTIFIED_H

#include "core/quantifier/quantifier.h"
#include "core/verify/certificate.h"

typedef struct bw_quantifier_checker {
    const bw_quantifier *stated;
    bw_checker body;
    bool is_nested; /* in "for all" or a count, which then does the splitting for it */

    /* Of "there exists". */
    bw_certificate_checker certificates;
    bw_propagator *proposer; /* or NULL, and then it proves nothing */
    const bw_quantified *compiled;
    const double *hint; /* a witness of the box in hand, or NULL */

    /* Of a count. Boxes come from near each other, and most terms hold on all that region. */
    bw_interval *region;
    uint8_t *on_region; /* by term: 1 if it holds there, 2 if that failed, 0 if it was not tried */
} bw_quantifier_checker;

/* Steps of bw_checker_init and bw_checker_free. */
bool bw_quantifier_checkers_init(bw_checker *checker);
void bw_quantifier_checkers_free(bw_checker *checker);

/* The propagator's problem must have the checker's quantifiers, and outlive it. */
void bw_checker_use_proposer(bw_checker *checker, bw_propagator *proposer);

/* Over checker->box. */
bool bw_quantifier_holds(bw_checker *checker, size_t comparison);

#endif
