/* Affine forms of all the expressions of a body, over the image of a box of vectors w
 * under an affine map: a slice, or the map of a witness (core/quantifier/certificate.h).
 *
 * A form has a coefficient for each entry of w, and an interval for the rest: at the image of any
 * w, the expression lies in the rest plus the sum of coefficient * w. Linear parts thus cancel
 * exactly, and each operator adds only its own Taylor remainder, of second order. Needs upward
 * rounding. */
#ifndef BW_AFFINE_H
#define BW_AFFINE_H

#include "core/contract/propagator.h"
#include "core/problem/expansions.h"

typedef struct {
    double *coefficients;
    bw_interval rest;
    double spread;     /* bounds the sum of coefficient * w */
    bw_interval range; /* empty unless the expression is surely defined and continuous */
} bw_affine_form;

typedef struct {
    const bw_expansion_plan *plan;
    bw_propagator *body;
    bw_affine_form *variables; /* the caller sets these */
    bw_affine_form *nodes;     /* by position in the plan's walk */
    bw_box **operands;
    size_t columns;
    const double *extents; /* by column: the bound on w */
    /* Unless 0, each remainder is taken this many times, and with either sign. A cruder method can
     * then repeat what the forms prove. */
    double slack;
    double *blame; /* unless NULL, by column: roughly its share of the remainders is added here */
} bw_affine_forms;

/* On failure they must still be freed. */
bool bw_affine_forms_init(bw_affine_forms *forms, const bw_expansion_plan *plan,
                          bw_propagator *body, size_t most_columns);
void bw_affine_forms_free(bw_affine_forms *forms);

/* From the coefficients and the rest, sets the spread, and the range within these bounds. */
void bw_finish_form(const bw_affine_forms *forms, bw_affine_form *form, bw_interval bounds);

/* From those of the variables. */
void bw_find_forms(bw_affine_forms *forms);

static inline const bw_affine_form *bw_form_of(const bw_affine_forms *forms, bw_node_id node)
{
    return &forms->nodes[forms->plan->walk.place.at[node]];
}

#endif
