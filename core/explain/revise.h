/* HC4-revise on one box, in explained arithmetic (core/explain/arithmetic.h): each narrowed end of
 * a variable comes with the ends that imply it. */
#ifndef BW_EXPLAIN_REVISE_H
#define BW_EXPLAIN_REVISE_H

#include "core/explain/probe.h"
#include "core/problem/condition.h"

typedef struct {
    bw_prober prober;
    bw_explained *values; /* by slot, so the tape's variables come first */
    struct bw_demand *demands;
    bw_grounds clash; /* why the last call failed */
} bw_explained_reviser;

bool bw_explained_reviser_init(bw_explained_reviser *reviser, const bw_kernel *kernel,
                               size_t slots);
void bw_explained_reviser_free(bw_explained_reviser *reviser);

/* Sets the values of the tape's variables from a box, each end being its own ground. */
void bw_load_variables(bw_explained_reviser *reviser, const bw_tape *tape, const bw_interval *x);

/* Whether the expression can meet its target. Leaves the variables as they are. */
bool bw_explained_test(bw_explained_reviser *reviser, const bw_condition *condition);

/* After a test that passed: narrows the variables. False if nothing is left. */
bool bw_explained_narrow(bw_explained_reviser *reviser, const bw_condition *condition);

#endif
