/* The goal of `volume`: to enclose the mass of the solution set (core/measure/mass.h).
 *
 * A box is split until the two bounds on its mass of solutions differ by at most a threshold. It is
 * then added to the sums and forgotten. strategies/rounds.h lowers the threshold. */
#ifndef BW_VOLUME_H
#define BW_VOLUME_H

#include "strategies/goal/goal.h"
#include "strategies/rounds.h"

/* The examiner must have this goal. The round must outlive it, and be set before it examines. */
void bw_set_round(bw_examiner *examiner, const bw_round *round);
/* What it has added up since the caller last cleared this. */
bw_round_sums *bw_sums_of(bw_examiner *examiner);

#endif
