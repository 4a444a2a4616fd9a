/* What shows that "there exists" holds throughout a box of its free variables.
 *
 * A witness that stays is a value for each bound variable. One that moves is an affine map. Let w
 * have an entry in [-1, 1] for each free variable, and then an entry z in [-radius, radius] for
 * each equation. The map takes w to the point
 *
 *     free variable j:   centre[j] + radii[j] w[j]
 *     bound variable i:  centre[free + i] + (row i of `directions`) w.
 *
 * Write equation k as F[k] = 0. The directions are chosen so that F[k] is nearly z[k] there. If
 * |F[k] - z[k]| is at most its radius for every w, then for each value of the free variables
 * z -> z - F maps the box of z into itself, and by Brouwer's theorem F has a root in it. This is
 * the parametric existence test of Goldsztejn and Jaulin (2006), on a parallelepiped. */
#ifndef BW_CERTIFICATE_H
#define BW_CERTIFICATE_H

#include "core/base/array.h"
#include "core/base/interval.h"

typedef struct {
    /* By variable of the body. Each is a point, but for a value that doubles cannot name, which
     * must stay. */
    bw_interval *centre;
    bool moves;
    bw_indices equations; /* comparisons of the body */
    double *radii;
    const double *directions;
} bw_certificate;

#endif
