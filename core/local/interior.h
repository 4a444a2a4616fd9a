/* A local search for a solution that can follow some given variables as they vary, and for the
 * linear map by which it does.
 *
 * Such a solution needs room. So these are the Newton steps of an interior-point method: they meet
 * the equations, under a logarithmic barrier on the bounds and the inequalities. The barrier's
 * Hessian is also the metric of the map, which thus moves least what has least room. */
#ifndef BW_LOCAL_INTERIOR_H
#define BW_LOCAL_INTERIOR_H

#include "core/local/local.h"

typedef struct {
    size_t given, moving; /* the first variables stay, and the others move */
    /* The rows of the search that it solves: its equations that read a variable that moves. */
    bw_indices equations;
    /* By moving variable, with given + equations.count columns: how far it goes for one unit of a
     * given variable, and then for a change of one in the value of each equation. */
    double *directions;
    double motion; /* the most that the given variables move any other, in its units */

    double *metric, *gradient, *pulls, *normals, *schur, *multipliers, *step, *weights;
} bw_follower;

/* On failure it must still be freed. */
bool bw_follower_init(bw_follower *follower, const bw_problem *problem, size_t given);
void bw_follower_free(bw_follower *follower);

/* The search has been started, and the unit of each given variable is how far it will vary. Returns
 * whether it reached what seems a solution; then the equations and the directions are of that. */
bool bw_find_interior_solution(bw_follower *follower, bw_local *local, bw_propagator *propagator);

#endif
