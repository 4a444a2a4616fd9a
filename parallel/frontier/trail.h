/* The frontier of a search with explanations. It drives the worker by itself: that takes one box
 * from the pool, and searches it on a trail of decisions (strategies/trail/trail.h). It hands back
 * what is left for a pause, or for a worker that has nothing. Workers share their nogoods.
 *
 * The blame is a reason for all that has been cut away. If no box is left, it is the conflict. */
#ifndef BW_TRAIL_FRONTIER_H
#define BW_TRAIL_FRONTIER_H

#include "parallel/search.h"

/* After any search. One without explanations blames everything, and has no usage. */

/* Whether the blame has this part of the model, or this end of a variable's domain. */
bool bw_blames_part(const bw_search *search, size_t part);
bool bw_blames_bound(const bw_search *search, size_t end);
/* The contradictions that the part was in. */
uint64_t bw_search_usage(const bw_search *search, size_t part);

#endif
