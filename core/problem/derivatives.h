/* The derivatives of a whole model, as Jacobians on tapes, and its lifting for the linear
 * relaxation. Immutable, and shared by all workers. */
#ifndef BW_DERIVATIVES_H
#define BW_DERIVATIVES_H

#include "core/kernel/jacobian.h"
#include "core/relax/lifting.h"

/* Where a comparison's derivatives are. */
typedef struct {
    const bw_jacobian *jacobian; /* NULL for a comparison of constants */
    size_t row;
} bw_row_place;

typedef struct {
    bw_lifting lifting;
    bw_jacobian equations; /* those under no choice */
    /* The other comparisons, with one row each, so that those which do not bind cost nothing. */
    BW_ARRAY(bw_jacobian) singles;
    bw_row_place *places; /* by comparison */
    /* By variable. An auxiliary one merely names an expression of the others: it stands in one
     * equation only, with a constant factor, so narrowing the others narrows it. */
    bool *is_auxiliary;
    size_t auxiliary_count;
    size_t most_slots, most_outputs; /* of any tape */
} bw_derivatives;

typedef enum { BW_ROW_NONE, BW_ROW_OF_EQUATIONS, BW_ROW_SINGLE } bw_row_kind;

/* Where a comparison's derivatives go. */
bw_row_kind bw_row_kind_of(const bw_model *model, size_t comparison);

/* Call under rounding to nearest. On failure the result must still be freed. */
bool bw_derivatives_init(bw_derivatives *derivatives, const bw_model *model, bool lifts);
void bw_derivatives_free(bw_derivatives *derivatives);

#endif
