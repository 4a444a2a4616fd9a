/* Basin hopping, for constraints that trap most local searches.
 *
 * A trapped search often meets most constraints, and misses a few that pull against each other. So
 * the next one starts where the best so far ended, with only the variables of the missed
 * constraints drawn anew. Parts of a model that are independent are thus solved one by one. After
 * many hops that gain little, the next search starts afresh. Where fresh starts often succeed,
 * every search does, because only fresh starts find other components of the solution set. */
#ifndef BW_HOP_H
#define BW_HOP_H

#include "core/local/restore.h"

/* While there is no `basin` or no `closest` yet, its `misses` are infinite. */
typedef struct {
    bw_local basin;        /* the best since the last fresh start */
    bw_local closest;      /* the best of all that failed */
    bool *is_blamed;       /* by variable: a constraint that is missed in the basin reads it */
    uint64_t starts, hits; /* fresh ones, and those of them that reached a solution */
    int idle;              /* hops since a clear gain */
} bw_hopper;

/* On failure the hopper must still be freed. */
bool bw_hopper_init(bw_hopper *hopper, const bw_problem *problem, bw_workspace *workspace);
void bw_hopper_free(bw_hopper *hopper);

/* Starts the search near the best one. Returns false if the caller must start it afresh. */
bool bw_hopper_start(bw_hopper *hopper, bw_local *local, uint64_t *random);

/* Runs the search, and returns whether it reached a solution. */
bool bw_hopper_finish(bw_hopper *hopper, bw_local *local, bw_propagator *propagator);

#endif
