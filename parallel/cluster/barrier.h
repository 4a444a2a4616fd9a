/* A barrier: a pause of all ranks at once, with no message under way. It is a consistent cut.
 *
 * The call spreads along the lifelines. A rank that has come sends no more, so the count of
 * messages sent is final once all have come, and when as many have been received, none is left. */
#ifndef BW_BARRIER_H
#define BW_BARRIER_H

#include "parallel/cluster/cluster.h"

/* Gives all ranks the same resolution, reason to stop, upper bound and error, and shares out anew
 * what the limits have left. */
bw_resolution bw_cluster_barrier(bw_cluster *cluster, bw_error *error);

#endif
