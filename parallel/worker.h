/* One thread of a search. */
#ifndef BW_WORKER_H
#define BW_WORKER_H

#include "parallel/search.h"

struct bw_worker {
    bw_search *search;
    int index;
    int *victims; /* the other workers, nearest first */
    bw_store store;
    bw_examiner examiner;
    bw_outbox outbox;
};

/* Call on the worker's own thread, so that its memory is near it. NULL if memory runs out. */
bw_worker *bw_worker_create(bw_search *search, int index);
void bw_worker_free(bw_worker *worker);

/* Works until the search wants a pause. Needs upward rounding. */
void bw_worker_run(bw_worker *worker);

#endif
