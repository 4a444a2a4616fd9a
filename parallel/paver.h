/* A worker's part in a search by work stealing: take, examine, report, split, give. */
#ifndef BW_PAVER_H
#define BW_PAVER_H

#include "parallel/search.h"

/* Works on the pool until the search wants a pause. Needs upward rounding. */
void bw_worker_pave(bw_worker *worker);

#endif
