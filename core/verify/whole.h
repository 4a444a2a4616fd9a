/* Proofs in MPFI that a comparison or a choice holds on a whole box, without splitting it. */
#ifndef BW_WHOLE_H
#define BW_WHOLE_H

#include "core/verify/checker.h"

/* By evaluation, by monotonicity or by the mean-value form; a choice by one of its alternatives.
 * What is left of `box` after a comparison fails is the face that is in doubt. */
bool bw_holds_whole(bw_checker *checker, bw_conjunct subject, bw_interval *box);

/* The same, but it leaves the box as it is. */
bool bw_holds_untouched(bw_checker *checker, bw_conjunct subject, const bw_interval *box);

/* That, for each value that a floor, a ceiling or a sign takes on the box, and each side of the
 * jump of a chi or an atan2 (cases.c). */
bool bw_holds_by_cases(bw_checker *checker, bw_conjunct subject, const bw_interval *box);

/* Makes this the checker's box. */
void bw_checker_load(bw_checker *checker, const bw_interval *box);

#endif
