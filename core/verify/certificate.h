/* Checks a witness that moves (core/quantifier/certificate.h), in MPFI.
 *
 * Values and first derivatives are the checker's own. For second derivatives it differentiates the
 * symbolic first ones, so in those alone it shares a rule with the solver. */
#ifndef BW_VERIFY_CERTIFICATE_H
#define BW_VERIFY_CERTIFICATE_H

#include "core/quantifier/certificate.h"
#include "core/verify/checker.h"

/* Set `body`, and the rest to zero. */
typedef struct {
    bw_checker *body;
    /* Made when first needed: a model with a comparison for each derivative of each comparison. */
    bw_model *slopes;
    bw_checker of_slopes;
    bw_indices first_slope, slope_variables;
} bw_certificate_checker;

void bw_certificate_checker_free(bw_certificate_checker *checker);

/* `box` starts with the free variables, and has room for the others. */
bool bw_check_certificate(bw_certificate_checker *checker, const bw_certificate *certificate,
                          bw_interval *box, size_t free);

/* Whether x surely holds a value of the true domain of this bound variable. */
bool bw_holds_a_value(const bw_model *body, size_t variable, bw_interval x);

#endif
