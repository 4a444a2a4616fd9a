/* Lines below and above a curve (core/relax/factorable.h), over a range of its operand: tangents on
 * the side where it is convex or concave, and the chord on the other. They hold at each point of
 * the range where the curve is defined. All needs upward rounding. */
#ifndef BW_ENVELOPE_H
#define BW_ENVELOPE_H

#include "core/asymptotic/scalar.h"

typedef struct {
    bw_scalar *scalar;
    bw_op op;
    bw_interval exponent;
    bw_interval operand;     /* within the curve's domain, once it is prepared */
    bw_interval range, bend; /* of the curve and its second derivative there */
} bw_curve;

/* For each u, sign * f(u) - slope * u is at least `least`, which is -infinity if nothing is known.
 */
typedef struct {
    double slope, least;
} bw_minorant;

/* Whether the operator can be a curve. */
bool bw_has_envelope(bw_op op);

/* From its first four members. The range is empty if it is defined nowhere. */
void bw_prepare_curve(bw_curve *curve);

/* Empty where it is undefined. */
bw_interval bw_curve_at(const bw_curve *curve, double u);

/* Encloses the points at which the curve lies in z. */
bw_interval bw_curve_preimage(const bw_curve *curve, bw_interval z);

/* Whether a tangent, or the chord, can say anything of sign * f. The sign is 1 or -1. */
static inline bool bw_has_tangents(const bw_curve *curve, int sign)
{
    const bw_interval bend = sign > 0 ? curve->bend : bw_negate(curve->bend);
    return bend.neg_lo < INFINITY && (bend.hi > 0 || bend.neg_lo <= 0);
}
static inline bool bw_has_chord(const bw_curve *curve, int sign)
{
    return bw_has_tangents(curve, -sign);
}

/* The point must lie in the operand's range. */
bw_minorant bw_tangent(const bw_curve *curve, int sign, double point);
/* With `is_two_valued`, the operand takes only the two ends of its range. */
bw_minorant bw_chord(const bw_curve *curve, int sign, bool is_two_valued);

#endif
