/* Proves that "there exists" holds throughout a box, by a witness that moves with the free
 * variables (core/quantifier/certificate.h). A local search finds it, and affine forms bound
 * each comparison along it. Needs upward rounding. */
#ifndef BW_QUANTIFIER_WITNESS_H
#define BW_QUANTIFIER_WITNESS_H

#include "core/local/interior.h"
#include "core/problem/quantified.h"
#include "core/quantifier/affine.h"
#include "core/quantifier/certificate.h"

/* One thread's means, for one quantifier. */
typedef struct {
    const bw_quantified *q;
    bw_propagator *body;
    bw_workspace workspace;
    bw_local local;
    bw_follower follower;
    bw_certificate certificate;
    bw_affine_forms forms;
    bw_box *hull;    /* of the image */
    double *extents; /* by column of the map; then room for as many */
} bw_witness_finder;

/* On failure it must still be freed. */
bool bw_witness_finder_init(bw_witness_finder *finder, const bw_quantified *q, bw_propagator *body);
void bw_witness_finder_free(bw_witness_finder *finder);

typedef enum {
    BW_NO_WITNESS,
    BW_WITNESS_AT_CENTRE, /* the middle of the box seems to have one, which is local.x */
    BW_WITNESS_THROUGHOUT /* and the certificate shows it */
} bw_witness_outcome;

/* `free` is the box of the free variables, and `start` has a value for each bound one. Unless the
 * seed is 0, alternatives are picked at random. Without `proves` it stops at the centre. */
bw_witness_outcome bw_find_moving_witness(bw_witness_finder *finder, const bw_interval *free,
                                          const double *start, uint64_t seed, bool proves);

/* An interval near x that holds a value of a bound variable of the body; or an empty one. */
bw_interval bw_value_near(const bw_problem *body, size_t variable, double x);

#endif
