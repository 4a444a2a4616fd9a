/* The steps on single candidates that the files of the swarm share (strategies/sample/swarm.h). */
#ifndef BW_CANDIDATES_H
#define BW_CANDIDATES_H

#include "strategies/sample/swarm.h"

#define BW_NO_SOLUTION (-1.0) /* as a `square` */
#define BW_FIRST_PUSH_SHARE 0.4

/* Starts a search at a random point of the box; or, given a solution, a random part of the way from
 * that to one. */
bool bw_swarm_start(bw_swarm *swarm, bw_local *local, const bw_box *box, const double *solution);

/* The same at a given point of the box, with the choices made by how near each is to holding. */
bool bw_swarm_start_at(bw_swarm *swarm, bw_local *local, const bw_box *box, const double *point);

/* The domains, contracted; NULL if that refutes them. */
const bw_box *bw_swarm_whole(bw_swarm *swarm);

/* One of these candidates that is a solution, at random; NULL if there is none. */
const bw_local *bw_swarm_any(bw_swarm *swarm, bw_lanes among);

/* Makes a candidate of a search that has reached a solution, and lets it move anywhere. */
void bw_swarm_adopt(bw_swarm *swarm, bw_candidate *candidate);

/* Takes the candidate's new place, if its squared distance from the samples is above `rival`. */
bool bw_swarm_accept_move(bw_swarm *swarm, bw_candidate *candidate, double rival);

/* Among these lanes, the `count` candidates farthest from the samples; with a `sign` of -1,
 * nearest. */
bw_lanes bw_swarm_pick(const bw_swarm *swarm, bw_lanes among, int count, double sign);

static inline bw_candidate *bw_swarm_worst(bw_swarm *s)
{
    return &s->candidates[__builtin_ctzll(bw_swarm_pick(s, bw_first_lanes(s->size), 1, -1))];
}

#endif
