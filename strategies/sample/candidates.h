/* What the files of the swarm share. */
#ifndef BW_CANDIDATES_H
#define BW_CANDIDATES_H

#include "strategies/sample/swarm.h"

#define BW_NO_SOLUTION (-1.0)
#define BW_FIRST_DARING 0.4

/* Starts a search at a random point of the box; or, given a solution, a random part of the way from
 * that to one. */
bool bw_swarm_start(bw_swarm *swarm, bw_local *local, const bw_box *box, const double *solution);

/* Takes the candidate's new place, if that is farther from the samples than `rival`. */
bool bw_swarm_settle(bw_swarm *swarm, bw_candidate *candidate, double rival);

/* The lanes of the `count` candidates that come first by the sign of their squares, among these. */
bw_lanes bw_swarm_pick(const bw_swarm *swarm, bw_lanes among, int count, double sign);

#endif
