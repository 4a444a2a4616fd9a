/* A worker's part in `sample` with the default search.
 *
 * The coordinator still ranks the boxes by how far they reach from the samples, and so knows where
 * solutions may hide. But in many dimensions that bound says little, and a dive takes hundreds of
 * splits. So a worker keeps a swarm of candidates, and takes new ones from the boxes
 * (parallel/scout.h). The farthest candidate is proved and reported. */
#ifndef BW_SAMPLER_H
#define BW_SAMPLER_H

#include "parallel/search.h"
#include "strategies/sample/swarm.h"

/* Of a squared distance, the share that is as good as the whole. */
#define BW_NEARLY_BEST 0.6

typedef struct {
    bw_swarm swarm;
    bw_sample *last; /* that the swarm avoids */
    bw_sample *spare;
    bw_store leaves; /* for the k-d tree */
    bw_box *seen;    /* the part of a box within the windows */
    double *centre;
    double separation; /* a squared distance within which two samples count as one */
    unsigned steps;    /* of the dive */
    unsigned hits,
        misses;          /* since the last sample: rounds whose box gave a candidate, and others */
    unsigned patience;   /* in such other rounds */
    bool is_lost;        /* the last round was one of the others */
    double thoroughness; /* scales the rounds that a sample may wait for */
    uint64_t hopping, scouting; /* the effort spent on each */
    uint64_t rounds;
} bw_sampler;

/* On failure these must still be freed. */
bool bw_sampler_init(bw_worker *worker);
void bw_sampler_free(bw_worker *worker);
bool bw_sample_store_init(bw_search *search);
void bw_sample_store_free(bw_search *search);

size_t bw_sample_bytes(const bw_search *search);

/* Before the run: a sample that an earlier run found. Returns false if memory runs out. */
bool bw_sample_store_recall(bw_search *search, const bw_box *box);

/* Draws candidates, pushes them, and offers the best. Returns false if it had no box. Needs upward
 * rounding. */
bool bw_sample_round(bw_worker *worker);

/* A sample must keep more than this squared distance from the others, if it had `square` when it
 * was chosen. */
static inline double bw_least_square(const bw_sampler *sampler, double square)
{
    return bw_max(BW_NEARLY_BEST * square, sampler->separation);
}

/* Takes the box over only if it is reported. */
bw_reception bw_sampler_offer(bw_worker *worker, bw_box *box, double square);

/* At a pause: how many pending boxes lie so close to a sample that they offer no other. */
uint64_t bw_search_covered_count(const bw_search *search);

#endif
