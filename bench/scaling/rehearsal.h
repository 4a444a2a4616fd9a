/* A search that spreads has no fixed tree: each choice depends on what the others have found. So it
 * is rehearsed. The real workers take turns on one thread, a round at a time, in the order of their
 * simulated clocks. A round costs the time that it takes here, and the cache lines that it would
 * fetch from other cores. */
#ifndef REHEARSAL_H
#define REHEARSAL_H

#include "bench/scaling/clocks.h"
#include "bench/scaling/job.h"
#include "parallel/samples/sample_store.h"

/* A solver with all its workers and its first box, not yet run. */
bw_solver *set_stage(const job *job, int workers);

/* Returns the seconds until a paving has spread enough for work stealing. */
double rehearse_opening(const job *job, bw_solver *solver);

/* A sampling, played a scene at a time, so that several can take turns while the machine's speed
 * drifts. */
typedef struct {
    bw_solver *solver;
    clocks clocks;
    int started; /* workers */
    unsigned misses[MOST_WORKERS];
    double tail_is_free, kd_tree_is_free, output_is_free; /* from these times on */
    uint64_t samples;
    double indexed_at[BW_MOST_LAG + 1]; /* of the latest samples, in a ring */
} sampling;

void begin_sampling(sampling *s, const job *job, int workers);

/* Plays some hundred rounds. Returns false once it has all its samples. */
bool play_scene(sampling *s, const job *job);

#endif
