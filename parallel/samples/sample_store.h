/* The samples that all workers have found, in order: a list that grows at its end, without locks.
 * A sample can only be appended to the last one, so whoever adds one has seen all the others.
 * One k-d tree indexes them for all the workers, a moment later. */
#ifndef BW_SAMPLE_STORE_H
#define BW_SAMPLE_STORE_H

#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>

#include "core/problem/problem.h"
#include "strategies/sample/kd_tree.h"

typedef struct bw_sample {
    _Atomic(struct bw_sample *) next;
    uint64_t number; /* from 1 */
    double square;   /* of its distance from those before it */
    alignas(BW_CACHE_LINE) double point[];
} bw_sample;

typedef struct {
    bw_sample *head;     /* stands before the first */
    bw_sample *recalled; /* the last that an earlier run found */
    uint64_t room;       /* the most that it may hold */
    /* Another process decides which samples count (parallel/samples/arbiter.h). Workers here add
     * none; only those that it has accepted are appended. */
    bool only_proposes;
    /* A value for each variable, from the first sample; or NULL. Any worker can travel from it. */
    _Atomic(double *) first_solution;
    bw_kd_tree tree;
    alignas(BW_CACHE_LINE) _Atomic(bw_sample *) indexed; /* the last in the k-d tree */
    pthread_mutex_t indexing;
} bw_sample_store;

/* On failure the store must still be freed. */
bool bw_sample_store_init(bw_sample_store *store, const bw_problem *problem,
                          const bw_metric *metric, bw_budget *budget);
void bw_sample_store_free(bw_sample_store *store);

static inline size_t bw_sample_bytes(const bw_sample_store *store)
{
    return sizeof(bw_sample) + store->tree.metric->stride * sizeof(double);
}

/* Before the run: a sample that an earlier run found. Returns false if memory runs out. */
bool bw_sample_store_recall(bw_sample_store *store, const bw_shape *shape, const bw_box *box);

static inline bw_sample *bw_next_sample(bw_sample *sample)
{
    return atomic_load_explicit(&sample->next, memory_order_acquire);
}

/* Fails if `last` is no longer the last. */
static inline bool bw_append_sample(bw_sample *last, bw_sample *sample)
{
    sample->number = last->number + 1;
    atomic_init(&sample->next, NULL);
    return atomic_compare_exchange_strong(&last->next, &(bw_sample *){NULL}, sample);
}

typedef enum { BW_REFUSED, BW_PROPOSED, BW_REPORTED } bw_reception;

/* Appends the sample, unless the store is full or another lies within the squared distance `least`.
 * Where another process decides, it appends nothing, and leaves the caller to propose it. */
bw_reception bw_sample_store_admit(const bw_sample_store *store, bw_sample *sample, double least);

/* Fills in `first_solution`, if this sample is the first and there is memory for it. */
void bw_sample_store_remember(bw_sample_store *store, const bw_shape *shape, const bw_box *sample);

enum { BW_MOST_LAG = 64 };

/* By how many samples the k-d tree may be behind, when there are this many. */
static inline uint64_t bw_tolerable_lag(uint64_t samples)
{
    enum { ONE_IN = 16 };
    return samples / ONE_IN < BW_MOST_LAG ? samples / ONE_IN : BW_MOST_LAG;
}

/* Brings the k-d tree up to the sample of this number, or leaves that to a thread that is at it and
 * not far behind. Uses up `leaves` first, and adds the time to `seconds`. Returns false if memory
 * runs out. */
bool bw_sample_store_index(bw_sample_store *store, uint64_t number, bw_store *leaves,
                           double *seconds);

#endif
