/* Krawczyk's test on a large system, where a dense Jacobian in MPFI would take too long.
 *
 * MPFI still encloses the residuals and the slopes. The products with C, a floating-point inverse
 * from sparse factors, are formed a few rows at a time in doubles, with the classical bound on the
 * error of a dot product. This shares nothing with the solver's sparse step but the guess of C. */
#ifndef BW_VERIFY_SPARSE_H
#define BW_VERIFY_SPARSE_H

#include "core/verify/krawczyk.h"

/* On failure the proof must still be freed. */
bool bw_sparse_proof_init(bw_root_proof *p);
void bw_sparse_proof_free(bw_root_proof *p);

/* These do the work of the functions of the same names in core/verify/krawczyk.h. */
bool bw_sparse_proof_differentiate(bw_root_proof *p);
bool bw_sparse_proof_invert(bw_root_proof *p, unsigned variety);

/* Fills the solved variables of `image`, once `centre` and `residuals` are set. */
void bw_sparse_proof_image(bw_root_proof *p);

/* A guess: from a point in `box`, goes to a root by Newton's method, and leaves a box around it. */
bool bw_sparse_proof_approach(bw_root_proof *p);

#endif
