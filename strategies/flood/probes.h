/* Probes: small copies of a box, on which the guard tries what would become of its parts. */
#ifndef BW_PROBES_H
#define BW_PROBES_H

#include "strategies/flood/guard.h"

/* At this share of the way through x; if that is unbounded, through the part near its smallest
 * number. It is one ulp wide, since an equation is never taken to hold throughout a flat box. */
bw_interval bw_point_of(bw_interval x, double share);

/* Probe 0 is near the middle, 1 and 2 are near opposite corners, 3 is near the origin, and the rest
 * are anywhere. None is at a round number, where a root may well lie. */
void bw_place_probe(const bw_flood_guard *guard, const bw_examiner *examiner, bw_box *probe,
                    const bw_box *box, uint64_t index);

/* The lanes in which a comparison that binds has no finite enclosure, and is not decided. */
bw_lanes bw_overflowing(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);
/* The guard's probes that overflow, or that evaluation shows to be neither empty nor inner. */
bw_lanes bw_noisy_probes(const bw_flood_guard *guard, bw_propagator *propagator, bw_lanes lanes);

/* In a square system: whether all the contractors and Newton's proof leave the probe undecided. */
bool bw_stays_undecided(bw_examiner *examiner, bw_box *probe);

/* Whether no side is wider than this share of its size, or of 1 if that is more. */
bool bw_is_small(const bw_problem *problem, const bw_box *box, double share);

typedef enum { BW_TRIAL_ENDED, BW_TRIAL_MET_UNDECIDED, BW_TRIAL_TOO_LONG } bw_trial;

/* Searches the guard's first probe depth first, for at most so many nodes, and keeps nothing. */
bw_trial bw_search_on_trial(bw_flood_guard *guard, bw_examiner *examiner, int most_nodes);

#endif
