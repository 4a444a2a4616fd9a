/* The frontier of depth-first and breadth-first search. Each worker has a deque of the pool, and
 * splits its open boxes at once. When its deque is empty, it steals from another's. */
#ifndef BW_WORK_STEALING_H
#define BW_WORK_STEALING_H

#include "parallel/worker.h"

/* At a pause: deals the boxes of the search's frontier out to a new one of this kind, which takes
 * its place. If memory runs out, it returns false and changes nothing. */
bool bw_switch_to_work_stealing(bw_search *search);

#endif
