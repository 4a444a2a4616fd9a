/* The frontier of a volume: depth-first work stealing, once for each round (strategies/rounds.h).
 * Its notes are the state of the rounds. */
#ifndef BW_ROUNDS_FRONTIER_H
#define BW_ROUNDS_FRONTIER_H

#include "parallel/search.h"
#include "strategies/rounds.h"

/* At a pause, or outside the run: the state, with the sums of this process's workers in it. NULL if
 * the search is not for a volume. */
bw_rounds *bw_rounds_of(bw_search *search);

#endif
