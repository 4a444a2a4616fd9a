/* Constraints for a specimen that give presolve something to do. All hold at the planted point. */
#ifndef TEST_REDUNDANCY_H
#define TEST_REDUNDANCY_H

#include "tests/differential/specimen.h"

/* Adds up to three constraints of this kind, on the first `reals` variables. Returns false, and
 * adds none, if the specimen has too few of those. */
bool add_redundancy(specimen *s, rng *r, redundancy kind, int reals);

#endif
