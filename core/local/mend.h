/* Makes one violated clause hold at a point, by a line search along one variable. A clause is a
 * comparison or a choice that is under no other choice, and goes by its first comparison.
 *
 * The point is known only to lie in a small box, as a proved solution of equations is. So each
 * claim here holds for every point of the box. Needs upward rounding. */
#ifndef BW_MEND_H
#define BW_MEND_H

#include "core/contract/propagate.h"

typedef struct {
    bw_propagator propagator;
    bw_box *box, *trial;
    uint32_t *clause_of, *choice_of; /* by comparison; the second is BW_TRUNK if it has none */
    uint64_t evaluations;            /* so far: a measure of effort */
} bw_mender;

/* On failure the mender must still be freed. */
bool bw_mender_init(bw_mender *mender, const bw_problem *problem);
void bw_mender_free(bw_mender *mender);

const bw_indices *bw_clause_variables(const bw_mender *mender, uint32_t clause);

/* Whether the clause is proved to hold throughout the box. */
bool bw_clause_holds(bw_mender *mender, uint32_t clause);

/* Moves the variable's interval up or down, within its domain and not much further than it must.
 * On success, whatever values the other variables take in the box, the clause holds for some value
 * in that interval. On failure the box is as it was. */
bool bw_mend(bw_mender *mender, uint32_t clause, uint32_t variable, bool moves_up);

#endif
