/* The frontier that refines a paving evenly, so that a stop at any time leaves a good picture of
 * the whole set.
 *
 * Boxes are sorted into levels by their size, and each level is a pool of its own. All workers take
 * from the coarsest level that has boxes, depth-first within it, and steal as in any pool. The
 * small boxes share the lowest level, so those, which are most, never pile up.
 *
 * The frontier grows with the work done. Once it has taken the search's `breadth_bytes`, the
 * workers dig instead: they finish the coarsest boxes depth-first, which takes no more memory. */
#ifndef BW_COARSE_TO_FINE_H
#define BW_COARSE_TO_FINE_H

#include "parallel/frontier/frontier.h"

/* No search starts with it. It is the successor of an opening. */
extern const bw_frontier_kind bw_coarse_to_fine_frontier;

#endif
