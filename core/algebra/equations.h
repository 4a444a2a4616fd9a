/* The equations of a model that are polynomial, or become so when their divisors are cleared. */
#ifndef BW_EQUATIONS_H
#define BW_EQUATIONS_H

#include "core/algebra/polynomial.h"
#include "core/model/model.h"

typedef struct {
    bw_polynomials polynomials;                  /* each is 0 at every solution of the model */
    uint32_t variables[BW_POLYNOMIAL_VARIABLES]; /* their numbers in the model */
    int variable_count;
} bw_polynomial_system;

/* Takes the equations under no choice whose constants are rational. The system starts as zeros, and
 * means nothing if the effort is then spent, as it is by too many variables. */
void bw_read_polynomial_system(bw_effort *effort, const bw_model *model,
                               bw_polynomial_system *system);

#endif
