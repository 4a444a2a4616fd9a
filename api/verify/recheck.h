/* One thread's means to prove a run's boxes again, in the forms that its model took. */
#ifndef BW_RECHECK_H
#define BW_RECHECK_H

#include "api/solver/run.h"
#include "core/local/band.h"
#include "core/verify/checker.h"

typedef struct {
    bw_checker written;   /* with the tolerance, if any */
    bw_checker presolved; /* has no model if presolve changed nothing */
    bw_checker fused;     /* likewise, for core/model/entropy.h */
    /* These guess a witness, or a point of a box in the bands, which the checker then proves. */
    bw_propagator propagator;
    bw_band_prover bands;
    double *point; /* a row; NULL if there are no bands to find a point in */
    bw_unused_list unused;
    double *pinned; /* a row, with the unused variables as the presolved model has them */
} bw_rechecker;

/* Starts from zeros, and on failure must still be freed. Use it under rounding to nearest. */
bool bw_rechecker_init(bw_rechecker *rechecker, const bw_run *run);
void bw_rechecker_free(bw_rechecker *rechecker);

/* As bw_check_label. `witnesses` are the values of its entry (core/problem/witnesses.h), or NULL.
 */
bool bw_recheck(bw_rechecker *rechecker, const double *row, const double *witnesses);

#endif
