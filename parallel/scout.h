/* The sampler's work on boxes: it draws candidates in the first box of the list, and splits it
 * once. Only where no draw reaches a solution does it dive, as DMDFS does. */
#ifndef BW_SCOUT_H
#define BW_SCOUT_H

#include "parallel/search.h"

typedef enum { BW_FOUND_NO_BOX, BW_FOUND_NO_CANDIDATE, BW_FOUND_CANDIDATE } bw_find;

/* Makes room for one call of bw_scout, and for one box more. */
bool bw_scout_reserve(bw_worker *worker);

/* Takes a box, or goes on with a dive for a few splits. */
bw_find bw_scout(bw_worker *worker);

#endif
