/* Bounds variables by all the linear parts of the constraints together, though none has bounds.
 *
 * Each comparison says that a linear form in the far variables lies in a range: its target, less
 * the range of its other terms. Widen each of those ranges, and each variable's own, to hold 0.
 * The points that meet them all are a convex set, which holds 0 and every solution. If a linear
 * program shows that within a large cube this set stays clear of the faces, then none of it lies
 * outside: the segment from 0 to such a point would cross a face. */
#ifndef BW_RECESSION_H
#define BW_RECESSION_H

#include "core/asymptotic/expander.h"

/* Works with the comparisons that the expander is bound to. */
void bw_bound_by_recession(bw_expander *expander, bw_box *box);

#endif
