/* Deciding a large set of parts from the inside: solve a few, add those that the solutions keep
 * missing, and again. A small conflict among many other constraints is met while the set is
 * still small, and a search of that is quick. Each search starts from a point that satisfies as
 * much of the whole set as a local search can, so that its solution misses few of the others. */
#ifndef BW_GROW_H
#define BW_GROW_H

#include "api/session/inquiry.h"

/* Whether it refuted a smaller set than the `wanted` parts that are kept. */
bool bw_grow_conflict(bw_inquiry *inquiry, size_t wanted, bw_effort effort);

#endif
