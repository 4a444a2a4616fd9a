/* Bounds variables that are unbounded, or nearly so, by the terms that dominate far out.
 *
 * First each such variable is taken alone. For the rest, this is a change of variables at infinity:
 * at a far point one variable has the largest size t, and the others are t times a number in
 * [-1, 1]. So the directions are the faces of a cube. If each face can be cut into cells that are
 * refuted for all t beyond some radius, then the solutions lie within that radius. */
#ifndef BW_FAR_FIELD_H
#define BW_FAR_FIELD_H

#include "core/asymptotic/expander.h"

/* These work with the comparisons that the expander is bound to, spend about `work` of its own, and
 * need room for an interval a variable in `directions`.
 *
 * Narrows the box. Returns false if it holds no solution. */
bool bw_bound_far_field(bw_expander *expander, bw_box *box, bw_interval *directions, uint64_t work);

/* For an epigraph form: whether in some direction the objective is proved to fall without bound,
 * and no constraint is seen to stand in the way. */
bool bw_falls_in_far_field(bw_expander *expander, const bw_box *box, bw_interval *directions,
                           uint64_t work);

/* Whether the objective falls without bound in a region that has just been found not refuted. */
bool bw_falls_in_region(bw_expander *expander, const bw_region *region);

#endif
