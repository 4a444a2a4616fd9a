/* One seed's model, solved in random ways and audited. */
#ifndef TEST_TRIAL_H
#define TEST_TRIAL_H

#include "tests/differential/audit.h"

enum { SLICE = 1500 }; /* the seeds from 1 that every run of the tests tries */

typedef struct {
    uint64_t models, solves, threaded, samplings, optima, stopped, resumed, compared;
    uint64_t nodes, inner, certified;
    uint64_t widened, toggled; /* solves with a tolerance, and pairs with and without presolve */
    uint64_t presolved[NO_REDUNDANCY + 1]; /* solves in which it changed such a model */
    uint64_t blocked;                      /* solves of independent blocks, with presolve */
    uint64_t faults[FAULT_KINDS];
} tally;

/* Tries `count` seeds, and describes each fault in `out`; with `is_verbose`, each model and solve
 * too. It gives up after `most_faults`. */
typedef struct {
    uint64_t first, count, most_faults;
    bool is_verbose;
    FILE *out;
    volatile uint64_t seed; /* the one being tried */
    tally tally;
} campaign;

/* Returns the number of faults. */
uint64_t run_campaign(campaign *c);
void write_tally(const campaign *c);

#endif
