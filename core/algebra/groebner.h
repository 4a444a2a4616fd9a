/* Buchberger's algorithm over the integers, in graded reverse lexicographic order. */
#ifndef BW_GROEBNER_H
#define BW_GROEBNER_H

#include "core/algebra/polynomial.h"

/* Appends to `basis` polynomials that are 0 wherever all the given ones are. They form a Gröbner
 * basis, unless the effort is spent first; that leaves those that were complete. */
void bw_groebner_basis(bw_effort *effort, const bw_polynomials *given, bw_polynomials *basis);

/* The member with the least leading monomial that divides m; or NULL. */
const bw_polynomial *bw_find_reducer(const bw_polynomials *basis, bw_monomial m);

#endif
