/* Holds the results of solves against what is known of their model. */
#ifndef TEST_AUDIT_H
#define TEST_AUDIT_H

#include "tests/differential/specimen.h"
#include "tests/support/test.h"

typedef enum {
    LOST,       /* a solution lies in no box */
    WRONG,      /* a label, an optimum or a count is false */
    UNPROVED,   /* the checker cannot prove a label again */
    DIFFERENT,  /* a finished paving depends on how it was run */
    REFUSED,    /* the library gave an error */
    FAULT_KINDS /* also: no fault */
} fault;

typedef struct {
    const specimen *specimen;
    const bw_model *model;
    const bw_solver *solver; /* whose result is being audited */
    rng *r;
    number point[MAX_VARIABLES];
    fault fault; /* the first */
    char evidence[2048];
} audit;

void audit_fail(audit *a, fault kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The boxes of a sampling must include the pending ones. */
void audit_result(audit *a, const paving *p);
/* What one result proves to be a solution, the other must not have dropped. */
void audit_agreement(audit *a, const paving *proving, const paving *covering);

#endif
