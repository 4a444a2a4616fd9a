/* The step functions on spans: sign and floor. Ceiling is floor, mirrored. */
#ifndef BW_STEPS_H
#define BW_STEPS_H

#include "core/kernel/lanes.h"

INLINE vec v_sign(vec x)
{
    return v_keep(v_gt(x, v_zero()), v_set(1)) - v_keep(v_lt(x, v_zero()), v_set(1));
}

INLINE span s_sign(span x) { return (span){v_sign(x.neg_lo), v_sign(x.hi)}; }
INLINE span s_floor(span x) { return (span){v_ceil(x.neg_lo), v_floor(x.hi)}; }
INLINE span s_integers(span x) { return (span){v_floor(x.neg_lo), v_floor(x.hi)}; }

INLINE span narrow_sign(span x, span z)
{
    z = s_integers(s_meet(z, s_sign(x)));
    span allowed = {v_keep(v_gt(z.neg_lo, v_zero()), v_infinity()),
                    v_keep(v_gt(z.hi, v_zero()), v_infinity())};
    return s_meet(x, s_select(s_is_inhabited(z), allowed, s_empty()));
}

INLINE span narrow_floor(span x, span z)
{
    z = s_integers(s_meet(z, s_floor(x)));
    return s_meet(x, s_select(s_is_inhabited(z), (span){z.neg_lo, z.hi + v_set(1)}, s_empty()));
}

#endif
