/* The share of a box that lies below a plane.
 *
 * Take u uniform in the cube [-1/2, 1/2]^n, and S = a u for positive a. With s = t + (a1 + ... +
 * an)/2, inclusion and exclusion over the corners gives
 *
 *     P(S <= t) = sum over the subsets I of (-1)^|I| max(s - sum of a over I, 0)^n / (n! a1 ...
 * an).
 *
 * That takes up to 2^n terms, and cancels badly where the a differ in size. So only the largest few
 * are kept, and the others count as an error of S. Needs upward rounding. */
#ifndef BW_PLANE_H
#define BW_PLANE_H

#include "core/base/interval.h"

enum { BW_PLANE_TERMS = 8 };

/* S, less an error of up to `error` in size. Starts as zeros. */
typedef struct {
    double sides[BW_PLANE_TERMS]; /* the a that are kept, falling */
    int count;
    double error;
    double dropped; /* half the sum of the others */
    double squares; /* the sum of the squares of all */
    double unit;    /* of `sides`, once the plane is finished */
} bw_plane;

/* A side must be finite, and not negative. */
void bw_plane_add_side(bw_plane *plane, double side);
/* Call once, after the last side and the whole error. */
void bw_plane_finish(bw_plane *plane);

/* At least the share in which S and its error may add up to at most t. Its complement is at most
 * the share in which they surely add up to more. */
double bw_plane_share_below(const bw_plane *plane, double t);

#endif
