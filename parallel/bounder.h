/* A worker's part in best-first branch and bound. The coordinator's list is ranked by the boxes'
 * lower bounds, so the bound on the optimum rises steadily, and is of use after any stop. */
#ifndef BW_BOUNDER_H
#define BW_BOUNDER_H

#include "parallel/search.h"

/* Works on the best boxes until the search wants a pause. Needs upward rounding. */
void bw_worker_bound(bw_worker *worker);

#endif
