/* Bounds the points of a polyhedron, though its variables may have no bounds to start from.
 *
 * Widen the range of each row, and of each variable, to hold 0. The points that meet them all are a
 * convex set, which holds 0 and the polyhedron. If a linear program shows that within a large cube
 * this set stays clear of the faces, then none of it lies outside: the segment from 0 to such a
 * point would cross a face. */
#ifndef BW_POLYHEDRON_H
#define BW_POLYHEDRON_H

#include "core/linalg/simplex.h"

/* Each row says that the sum of entries times variables lies in its range, for some choice of the
 * entries that is the same at all points. Start it from zeros, and set the first two members. */
typedef struct {
    bw_isa isa;
    size_t columns;
    BW_ARRAY(bw_interval) rows; /* each has its entries, and then its range */
} bw_polyhedron;

/* A row of zeros; or NULL if memory runs out, or there are too many for a dense program. */
bw_interval *bw_polyhedron_add_row(bw_polyhedron *polyhedron);

/* Narrows those of the unbounded or huge ranges that it can, within about a tenth of a second. It
 * may leave one empty. Needs upward rounding. */
void bw_polyhedron_narrow(const bw_polyhedron *polyhedron, bw_interval *x);

#endif
