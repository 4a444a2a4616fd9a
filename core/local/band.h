/* Proofs that a narrow box holds a point of the bands that --tolerance makes of equations.
 *
 * A band is far thinner than the box, so no part of the box is found to be inner. But a local
 * search soon reaches the band, and interval arithmetic shows that its point is a solution. */
#ifndef BW_BAND_H
#define BW_BAND_H

#include "core/local/local.h"

typedef struct {
    bw_workspace workspace;
    bw_local local;
    bw_box *box; /* to start from, and then the solution */
} bw_band_prover;

/* The prover starts from zeros, and must be freed even if this fails. */
bool bw_band_prover_init(bw_band_prover *prover, const bw_problem *problem);
void bw_band_prover_free(bw_band_prover *prover);

/* Returns a solution in the box, which lasts until the next call; or NULL. It depends on the box's
 * bounds alone, so `verify` can find it again. Needs upward rounding. */
const bw_box *bw_find_point_in(bw_band_prover *prover, bw_propagator *propagator,
                               const bw_interval *bounds);

#endif
