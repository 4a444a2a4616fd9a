/* The derivatives of a whole model. Immutable, and shared by all workers. */
#ifndef BW_CALCULUS_H
#define BW_CALCULUS_H

#include "core/jacobian.h"
#include "core/linear/lifting.h"

typedef struct {
    bw_lifting lifting;
    bw_jacobian equations;
    BW_ARRAY(bw_jacobian) inequalities; /* of one row each, so that settled ones cost nothing */
    /* By variable. An auxiliary one merely names an expression of the others: it stands in one
     * equation only, with a constant factor, so narrowing the others narrows it. */
    bool *is_auxiliary;
    size_t auxiliary_count;
    size_t most_slots, most_outputs; /* of any tape */
} bw_calculus;

/* Call under rounding to nearest. On failure the result must still be freed. */
bool bw_calculus_init(bw_calculus *calculus, const bw_model *model);
void bw_calculus_free(bw_calculus *calculus);

#endif
