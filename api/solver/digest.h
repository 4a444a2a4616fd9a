/* What a summary will name, picked out of the stream of finished boxes: the first proved ones of
 * each kind, and the undecided ones as clusters. Its size is bounded, and nothing in it is needed
 * for the result, so it drops what it has no memory for. */
#ifndef BW_DIGEST_H
#define BW_DIGEST_H

#include <pthread.h>
#include <stdatomic.h>

#include "api/solver/clusters.h"
#include "core/problem/problem.h"
#include "strategies/strategy.h"

/* With more proved boxes than this, a result that is not of a square system is a paving. Its proved
 * boxes are no list of solutions, and its narrow undecided boxes are just its boundary. */
enum { BW_FEW_PROVED = 20 };

typedef enum {
    BW_LIST_INNER,
    BW_LIST_CERTIFIED,
    BW_LIST_NARROW,
    BW_LIST_WIDE,
    BW_LIST_COUNT
} bw_list;

typedef struct {
    const bw_problem *problem; /* NULL until it begins */
    const bw_strategy *strategy;
    /* In the first two, each record is one box, and they are never merged. */
    bw_cluster_table lists[BW_LIST_COUNT];
    _Atomic unsigned closed; /* a bit for each list that takes no more, read without the lock */
    size_t narrow_count;
    /* Rows that are still to go into the narrow list. Most pavings close it, and then they need no
     * clustering at all. */
    BW_ARRAY(double) deferred;
    pthread_mutex_t lock;
} bw_digest;

/* A digest of zeros takes no boxes, and may be freed. */
void bw_digest_begin(bw_digest *digest, const bw_problem *problem, const bw_strategy *strategy,
                     bool is_sampling);
void bw_digest_free(bw_digest *digest);

/* Safe in several threads at once. The rows are finished. */
void bw_digest_add(bw_digest *digest, const double *rows, size_t count);
/* A record from a list of another process. */
void bw_digest_add_record(bw_digest *digest, const double *record);

/* Call before the lists are read, while no box is added. */
void bw_digest_complete(bw_digest *digest);

static inline bool bw_digest_is_closed(const bw_digest *digest, bw_list list)
{
    return atomic_load_explicit(&digest->closed, memory_order_relaxed) >> list & 1;
}

#endif
