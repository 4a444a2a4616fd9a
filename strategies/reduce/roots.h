/* Reporting each root of a square system once. A root on a split plane is proved from both
 * sides, so the enclosures are held back until the run ends, and merged then. */
#ifndef BW_ROOTS_H
#define BW_ROOTS_H

#include "core/newton/newton.h"

/* Sorts the enclosures, and stores each one's fate by its new place: certified; empty, for a
 * repeat; or undecided, if it overlaps another that cannot be proved to be the same root. The
 * result does not depend on their order. Needs upward rounding. */
void bw_merge_roots(bw_newton *newton, bw_propagator *propagator, const bw_box **roots,
                    size_t count, uint8_t *stages);

#endif
