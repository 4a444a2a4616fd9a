/* The state of the sampling frontier (parallel/frontier/sampling.h), and how a worker turns its
 * best candidate into a sample. */
#ifndef BW_SAMPLER_H
#define BW_SAMPLER_H

#include "parallel/coordinator/ranked.h"
#include "parallel/samples/sample_store.h"
#include "strategies/sample/swarm.h"

/* Of a squared distance, the share that is as good as the whole. */
#define BW_NEARLY_BEST 0.6

/* The most boxes that a worker pops, and finds covered or outranked, before it begins a dive. */
enum { BW_MOST_PASSED_OVER = 100 };

/* What a worker has in hand, for the others to weigh against their own. Both are squared distances.
 */
typedef struct {
    alignas(BW_CACHE_LINE) _Atomic double key; /* of the box that it dives into */
    _Atomic double best;                       /* of its best candidate */
} bw_claim;

/* A sample for the leader of a cluster to decide on (parallel/samples/arbiter.h). Its box follows.
 */
typedef struct {
    alignas(bw_box) double square; /* of its distance from the others, when it was chosen */
} bw_proposal;

typedef struct {
    bw_ranked_frontier base;
    bw_sample_store store;
    bw_claim *claims;     /* by worker */
    bw_sample *announced; /* in a cluster: the last that went from the leader to the others */
} bw_sampling;

/* One worker's part. */
typedef struct {
    bw_ranked_local base;
    bw_sampling *shared;
    bw_worker *worker;
    bw_swarm swarm;
    bw_sample *last; /* of the store: the swarm avoids those up to here */
    bw_sample *spare;
    bw_store leaves;   /* for the store's k-d tree */
    double separation; /* a squared distance within which two samples count as one */

    /* How long a poor candidate waits for a better one. */
    unsigned hits,
        misses;          /* rounds since the last sample whose dive gave a candidate; the others */
    bool has_missed;     /* in the last round */
    unsigned patience;   /* in rounds */
    double thoroughness; /* scales the patience: less where rounds are expensive */

    /* parallel/samples/dive.h */
    bw_ranking *dive;    /* a stack */
    bw_ranking *covered; /* boxes that lie so close to a sample that they offer no other */
    unsigned steps;      /* of the dive */
    double parent_key;   /* of the boxes being examined */
    bool has_drawn;      /* a candidate, in their parent */
    bw_box *windowed;    /* room for the part of a box within the windows */
    double *centre;      /* room for a point */

    /* parallel/frontier/sampling.c */
    bool is_diving;       /* so a round is under way */
    unsigned round_steps; /* splits in it so far */
    uint64_t rounds;
    uint64_t hopping, diving, dive_began; /* the effort spent on each, and before this dive */
} bw_sampler;

/* These serve as the frontier's `init_local` and `free_local`. */
bool bw_sampler_init(bw_frontier *frontier, bw_worker *worker, void *sampler);
void bw_sampler_free(bw_frontier *frontier, void *sampler);

/* These two stop the search, and return false, if memory runs out. The first makes room for one
 * split of the dive and for one sample. The second takes in the samples that others have added. */
bool bw_sampler_reserve(bw_sampler *sampler);
bool bw_sampler_catch_up(bw_sampler *sampler);

/* A sample must keep more than this squared distance from the others, if it had `square` when it
 * was chosen. */
static inline double bw_least_square(const bw_sampler *sampler, double square)
{
    return bw_max(BW_NEARLY_BEST * square, sampler->separation);
}

/* Offers a finished box as the next sample. Takes the box over only if it is reported. */
bw_reception bw_sampler_offer(bw_sampler *sampler, bw_box *box, double square);

/* Proves and offers the swarm's best candidate, unless it is worth waiting for a better one. */
void bw_sampler_offer_best(bw_sampler *sampler);

static inline bw_claim *bw_own_claim(const bw_sampler *sampler)
{
    return &sampler->shared->claims[sampler->worker->index];
}

#endif
