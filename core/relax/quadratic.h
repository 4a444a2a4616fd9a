/* Shows a quadratic to be convex, by a verified Cholesky factor.
 *
 * Floating point gives Q nearly as L D L' with D >= 0. Interval arithmetic then bounds each row sum
 * of |Q - L D L'| by some e, and so, for every x,
 *
 *     x' Q x  lies in  the sum of D[k] (column k of L times x)^2  +  [-e, e] times the sum of
 * x[i]^2.
 *
 * The squares have tangents, where the products x[i] x[j] have only McCormick's envelopes. */
#ifndef BW_QUADRATIC_H
#define BW_QUADRATIC_H

#include "core/relax/flatten.h"

/* Replaces the products of two variables in the sum, and their squares, if together they are convex
 * and `side` is 1, or concave and it is -1; with 0, either. At each point the old sum then equals
 * the new for some value of its constants. Returns false if memory runs out. Call under rounding
 * to nearest. */
bool bw_diagonalise(bw_graph *graph, int side, bw_addends *sum);

#endif
