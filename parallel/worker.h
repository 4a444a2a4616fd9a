/* One thread of a search: its own memory and tools, and its dealings with the limits. */
#ifndef BW_WORKER_H
#define BW_WORKER_H

#include "parallel/search.h"
#include "strategies/examine.h"

struct bw_worker {
    bw_search *search;
    int index;
    bw_store store;
    bw_examiner examiner;
    bw_outbox outbox;
    int64_t leased_nodes, leased_boxes;
    uint64_t nodes, nodes_at_pause; /* examined so far, and by the last pause */
    uint64_t reported;              /* finished boxes */
    bw_meter meter;
};

/* Call on the worker's own thread, so that its memory is near it. NULL if memory runs out. */
bw_worker *bw_worker_create(bw_search *search, int index);
void bw_worker_free(bw_worker *worker);

static inline bool bw_must_pause(bw_worker *w) { return bw_search_is_pausing(w->search, w->index); }

/* What the search's frontier keeps for this worker. */
static inline void *bw_local_state(const bw_worker *w)
{
    return w->search->frontier->locals[w->index];
}

/* How many of `count` nodes, or of `count` finished boxes, the limits allow. A finished box beyond
 * the limit keeps its label, and counts as pending. */
int bw_worker_may_examine(bw_worker *worker, int count);
int bw_worker_may_report(bw_worker *worker, int count);

/* Takes finished boxes over, and hands them to the reducers and the sink. It may change the array.
 */
void bw_worker_report(bw_worker *worker, bw_box **boxes, int count);

/* The order of the first boxes matters, so this passes them on before they pile up. `found` counts
 * those of all workers. */
void bw_worker_keep_order(bw_worker *worker, uint64_t found);

/* Before a pause: passes on all that it has reported, and returns its leases. */
void bw_worker_flush(bw_worker *worker);

#endif
