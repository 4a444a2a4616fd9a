/* A primal-dual interior-point method for the least squares of sparse linear inequalities: it
 * minimises |max(G z - h, 0)|^2 over z. At the minimum the misses y = max(G z - h, 0) have G'y = 0
 * and h'y = -|y|^2. So if the inequalities clash, y holds the multipliers of Farkas's lemma.
 *
 * It takes a few dozen steps however many rows there are. Its results are only guesses. */
#ifndef BW_INTERIOR_H
#define BW_INTERIOR_H

#include "core/linalg/factor.h"

typedef struct {
    const bw_sparse *rows;   /* G */
    const double *limits;    /* h */
    double *point;           /* z */
    double *misses, *slacks; /* by row, and positive: G z - misses + slacks = h */
    double *side;            /* by column, then by row */
    double centring;         /* the share of the mean of miss * slack that the next step aims at */
    bw_sparse system;
    bw_factors *factors;
} bw_interior;

/* Starts at z = 0. On failure it must still be freed. */
bool bw_interior_init(bw_interior *method, const bw_sparse *rows, const double *limits);
void bw_interior_free(bw_interior *method);

/* Returns false if the point satisfies every row, or if no step could be found. */
bool bw_interior_step(bw_interior *method);

#endif
