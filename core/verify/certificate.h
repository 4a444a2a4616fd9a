/* Checks a witness that moves (core/quantifier/certificate.h), in MPFI.
 *
 * Each node gets slopes by the entries of w, in forward mode, and its range is narrowed by its
 * mean-value form. That is of first order, and errs about twice as much as the solver's forms. */
#ifndef BW_VERIFY_CERTIFICATE_H
#define BW_VERIFY_CERTIFICATE_H

#include "core/quantifier/certificate.h"
#include "core/verify/checker.h"

/* Set `body`, and the rest to zero. */
typedef struct {
    bw_checker *body;
    mpfi_t *room; /* kept from one check to the next */
    size_t room_count;
} bw_certificate_checker;

void bw_certificate_checker_free(bw_certificate_checker *checker);

/* `box` starts with the free variables, and has room for the others. */
bool bw_check_certificate(bw_certificate_checker *checker, const bw_certificate *certificate,
                          bw_interval *box, size_t free);

/* Whether x surely holds a value of the true domain of this bound variable. */
bool bw_holds_a_value(const bw_model *body, size_t variable, bw_interval x);

#endif
