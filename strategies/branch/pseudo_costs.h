/* The split of branch and bound, from the solution of the outer approximation (core/relax/outer.h).
 *
 * An integer that is fractional there goes first, by reliability branching (Achterberg, Koch and
 * Martin, 2005). Its pseudo-costs are how much its splits have raised the bound so far, on each
 * side and for each unit moved. Until it has some, both sides are tried on the linear program.
 * With no such integer, the variable is split that is most to blame for what the envelopes lose. */
#ifndef BW_PSEUDO_COSTS_H
#define BW_PSEUDO_COSTS_H

#include "core/relax/outer.h"
#include "strategies/branch/cut_at.h"

typedef struct {
    double sum[2], count[2]; /* for the lower side and the upper */
} bw_pseudo_cost;

/* One thread's record. */
typedef struct {
    bw_pseudo_cost *of; /* by variable */
    bw_pseudo_cost all;
    double *widths; /* by variable: the largest that it has had */
} bw_pseudo_costs;

/* On failure they must still be freed. */
bool bw_pseudo_costs_init(bw_pseudo_costs *costs, const bw_problem *problem);
void bw_pseudo_costs_free(bw_pseudo_costs *costs);

/* The bound of a child rose by `gain` over its parent's. */
void bw_note_gain(bw_pseudo_costs *costs, size_t variable, bw_branching branching, double gain);

/* Sets the box's split and its cut. Returns false if the approximation seems exact at its point,
 * or no split would help it. Needs upward rounding. */
bool bw_choose_by_pseudo_costs(bw_pseudo_costs *costs, bw_outer *outer, bw_propagator *propagator,
                               bw_box *box, double eps);

#endif
