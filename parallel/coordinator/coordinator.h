/* The coordinator: the one list of boxes that all workers share, with the largest key first. In
 * MDFS and DMDFS the key is a distance.
 *
 * A box's distance to the nearest eps-box only falls, so a stale key is an upper bound: it is
 * refreshed when it reaches the top, and the list is never sorted. The list is kept as several
 * heaps that publish their top keys. A worker only ever tries a heap's lock, and there are more
 * heaps than workers, so none blocks. With one worker the order is exact. With many, each takes the
 * best of the heaps in its view, or of all if those are empty. */
#ifndef BW_COORDINATOR_H
#define BW_COORDINATOR_H

#include <stdalign.h>

#include "parallel/coordinator/nearest.h"
#include "parallel/coordinator/ranking.h"
#include "parallel/coordinator/view.h"

enum { BW_MAX_DIVES = 16 }; /* of one worker at a time */

/* No box has this key, which is below all others. */
#define BW_NO_KEY (-1.0)

typedef struct {
    alignas(BW_CACHE_LINE) _Atomic bool is_locked;
    _Atomic double top;
    bw_ranking heap;
} bw_shard;

typedef struct {
    const bw_shape *shape;
    bw_budget *budget;
    int workers, shard_count;
    bw_shard *shards; /* two a worker, unless there is only one */
    bw_nearest found;
    /* For each dive in flight: the key that it started with, then the point that it heads for. */
    _Atomic double *positions;
    size_t position_stride; /* by worker */
    alignas(BW_CACHE_LINE) _Atomic uint64_t found_count;
} bw_coordinator;

/* On failure the coordinator must still be freed. It owns no box. `leeway` is that of bw_nearest.
 */
bool bw_coordinator_init(bw_coordinator *coordinator, const bw_shape *shape, bw_budget *budget,
                         int workers, double leeway);
void bw_coordinator_free(bw_coordinator *coordinator);

/* Adds all the boxes, or none if memory runs out. */
bool bw_coordinator_give(bw_coordinator *coordinator, int worker, const bw_ranked *entries,
                         size_t count);

/* The most distant box, with its key renewed; or none, if the list is empty or a dive in flight is
 * about to return far better boxes. `spare` is an empty list with room for BW_MAX_SET_ASIDE; boxes
 * are left in it only if memory runs out. `dives` is the most that any worker runs. */
enum { BW_MAX_SET_ASIDE = 6 };
bw_ranked bw_coordinator_take(bw_coordinator *coordinator, bw_view *view, int dives,
                              bw_ranking *spare);

/* The first box, whatever its key stands for; or none. The first form looks at every heap. */
bw_ranked bw_coordinator_pop(bw_coordinator *coordinator, int worker);
bw_ranked bw_coordinator_pop_in_view(bw_coordinator *coordinator, bw_view *view);

/* The largest key in view, or BW_NO_KEY. */
double bw_coordinator_top(bw_coordinator *coordinator, const bw_view *view);
bool bw_coordinator_seems_empty(bw_coordinator *coordinator);

/* Tells the others where a dive is, so that they keep away. A key of BW_NO_KEY withdraws it. */
void bw_coordinator_signal(bw_coordinator *coordinator, int worker, int dive, double key,
                           const bw_box *box);

/* Records an eps-box. The store, made for bw_eps_box_bytes, must have one reserved. */
void bw_coordinator_record(bw_coordinator *coordinator, bw_store *store, const bw_interval *x);

#endif
