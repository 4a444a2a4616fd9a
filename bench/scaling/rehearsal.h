/* A search that spreads has no fixed tree: each choice depends on what the others have found. So it
 * is rehearsed. The real workers take turns on one thread, a round at a time, in the order of their
 * simulated clocks. A round costs the time that it takes here, and the cache lines that it would
 * fetch from other cores. */
#ifndef REHEARSAL_H
#define REHEARSAL_H

#include "bench/scaling/job.h"

/* A solver with all its workers and its first box, not yet run. */
bw_solver *set_stage(const job *job, int workers);

/* Returns the seconds until a paving has spread enough for work stealing. */
double rehearse_opening(const job *job, bw_solver *solver);

/* Returns the seconds for all the samples. */
double rehearse_sampling(const job *job, bw_solver *solver);

#endif
