/* One thread of a search. */
#ifndef BW_WORKER_H
#define BW_WORKER_H

#include "parallel/coordinator/ranked.h"
#include "parallel/diver.h"
#include "parallel/explainer.h"
#include "parallel/sampler.h"

/* The most boxes that examining one can leave: itself, and the pieces cut off. */
enum { BW_MAX_EXAMINED = 1 + BW_MAX_PIECES };

struct bw_worker {
    bw_search *search;
    int index;
    int *victims; /* the other workers, nearest first */
    int batch;    /* kept small enough for a stop to be prompt */
    bw_view view;
    int64_t leased_nodes, leased_boxes;
    bw_store store;
    bw_examiner examiner;
    bw_outbox outbox;
    bw_diver diver;
    bw_explainer explainer;
    bw_sampler sampler;
    bw_roots roots;
    bw_meter meter;
};

/* Call on the worker's own thread, so that its memory is near it. NULL if memory runs out. */
bw_worker *bw_worker_create(bw_search *search, int index);
void bw_worker_free(bw_worker *worker);

/* Works, in the way that the search calls for, until it wants a pause. */
void bw_worker_do_shift(bw_worker *worker);

/* Takes up to `most` of its own boxes from the pool, or else steals them. Returns how many. */
int bw_worker_take(bw_worker *worker, bool is_oldest_first, bw_box **boxes, int most);

/* For a worker that found no box in the pool. The last one to do so asks for a pause. */
void bw_wait_for_work(bw_worker *worker);

/* How many of `count` nodes the node limit allows. */
int bw_worker_may_examine(bw_worker *worker, int count);

/* Examines the fresh boxes that the node limit allows, appends the pieces cut off, and returns
 * the new count. */
int bw_worker_examine(bw_worker *worker, bw_box **boxes, int count);

/* How many of `count` finished boxes the box limit allows. The rest keep their labels, and count
 * as pending. */
int bw_worker_may_report(bw_worker *worker, int count);
/* Takes the box over. */
void bw_worker_report(bw_worker *worker, bw_box *box);

/* The order of the first boxes matters, so this passes them on before they pile up. `found` counts
 * those of all workers. */
void bw_worker_keep_order(bw_worker *worker, uint64_t found);

#endif
