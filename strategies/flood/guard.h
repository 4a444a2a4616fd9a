/* Where splitting would only make a flood of undecided boxes, a few wide ones are kept in their
 * place. Three signs show such a region:
 *
 * - noise: even single points of the box cannot be decided, as terms overflow or cancel;
 * - a continuum: a square system seems to have a curve of roots, or of points as good;
 * - the far field: the box lies beyond the horizon, has no bound, and a short search does not end.
 *
 * Each is a guess, which can cost precision but never a solution. A sign counts as a strike against
 * the box and its descendants, and only several finish it, so that the region is first parted from
 * what can be decided. All depends on the box alone. */
#ifndef BW_FLOOD_GUARD_H
#define BW_FLOOD_GUARD_H

#include "core/local/local.h"
#include "strategies/examine.h"

/* One thread's means. Starts as zeros, which never gives up. */
typedef struct {
    bool is_on;
    bool seeks_roots; /* of a square system, at a fine eps */
    bool looks_for_noise;
    double least_width; /* of a box that is worth a look */
    double horizon;     /* infinite if the domains are of modest size */
    bool may_overflow;  /* somewhere in the domains */
    bw_workspace workspace;
    bw_local local; /* for a square system of modest size */
    bw_box **probes;
} bw_flood_guard;

/* On failure the guard must still be freed. */
bool bw_flood_guard_init(bw_flood_guard *guard, bw_examiner *examiner);
void bw_flood_guard_free(bw_flood_guard *guard);

/* For boxes whose splits have been chosen: may narrow an open one, empty it, or make it undecided.
 */
void bw_guard_against_floods(bw_flood_guard *guard, bw_examiner *examiner, bw_box *const *boxes,
                             bw_lanes lanes);

/* The size beyond which a variable is far larger than any number of the model. */
static inline double bw_horizon_of(const bw_problem *problem) { return 16 * problem->scale; }

/* Whether some variable is larger than that throughout the box. */
bool bw_lies_beyond(const bw_problem *problem, const bw_box *box, double horizon);

#endif
