/* Encloses the share of a box that satisfies one comparison.
 *
 * An expansion about the centre c puts the boundary between two parallel planes, whose distance
 * shrinks with the square of the width (core/measure/plane.h). With d = x - c, it is either
 *
 *     the mean-value form   f(x) in f(c) + S d,                 for slopes S over the box, or
 *     Taylor's              f(x) in f(c) + f'(c) d + d H d / 2, for a Hessian H over the box.
 *
 * Interval arithmetic overstates the width of S by a factor, however small the box. What it adds to
 * H vanishes with the width, so Taylor's planes are far closer. All needs upward rounding. */
#ifndef BW_EXPANSION_H
#define BW_EXPANSION_H

#include "core/problem/problem.h"

typedef struct {
    const bw_problem *problem;
    size_t comparison;
    bw_row_place place; /* of its gradient */
    const bw_box *box, *centre;
    bw_interval at_centre;
    /* The outputs of the Jacobian's tape of slopes: over the box, or for Taylor's form at the
     * centre. NULL if the expression may be undefined or have a jump in the box. */
    const bw_interval *slopes;
    const bw_interval *curvatures; /* the outputs of the Hessian's tape, or NULL */
    bool is_alone;                 /* no other comparison is open in the box */
} bw_expansion;

/* Adds to each variable's score how much of the uncertainty a split there would remove, and
 * something at least. The share holds for each value of the discrete variables. */
bw_interval bw_share_of_comparison(const bw_expansion *expansion, double *scores);

#endif
