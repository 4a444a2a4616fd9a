/* Finding the inner parts of a box, after Ziat, Pelleau, Truchet and Mine (2018).
 *
 * Contracting a box under a negated constraint encloses the points that violate it. What lies
 * outside all those enclosures is solutions, and is cut off as inner boxes. The search keeps the
 * hull of the enclosures, which is where the boundary of the solution set may be. */
#ifndef BW_ELIMINATE_H
#define BW_ELIMINATE_H

#include "core/contract/propagate.h"
#include "core/problem/store.h"

enum { BW_MAX_PIECES = 6 }; /* cut off one box at a time */

typedef struct {
    bw_box **violators; /* of one comparison or choice */
    bw_box **hull;      /* of the violators of all */
    bool uses_mean_value;
} bw_eliminator;

/* On failure the eliminator must still be freed. */
bool bw_eliminator_init(bw_eliminator *eliminator, const bw_shape *shape, bool uses_mean_value);
void bw_eliminator_free(bw_eliminator *eliminator);

/* Shrinks each box to the hull of its violators, and settles the conditions that nothing in it
 * violates. Stores the pieces cut off, as inner boxes, and returns how many. */
int bw_eliminate(bw_eliminator *eliminator, bw_propagator *propagator, bw_store *store,
                 bw_box *const *boxes, bw_lanes lanes, bw_box **pieces);

/* The plain test for an inner box, without elimination: settles what evaluation shows to hold
 * throughout. Returns the lanes in which it refuted a choice. */
bw_lanes bw_test_inner(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

#endif
