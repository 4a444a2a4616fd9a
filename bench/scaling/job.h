/* The job to project, and real runs of it. A failure ends the program. */
#ifndef JOB_H
#define JOB_H

#include "api/solver/solver.h"

typedef struct {
    const bw_model *model;
    const char *option, *value; /* eps of a paving, or samples */
    double transfer;            /* seconds, assumed, for a cache line to reach another core */
} job;

void require(bool condition, const char *what);

/* `more` holds further options, as name, value, name, value, NULL; or is NULL. */
bw_solver *new_solver(const job *job, int threads, const char *const *more);

typedef struct {
    double seconds; /* with the work that follows the search */
    double cpu;     /* of the calling thread */
    uint64_t nodes;
} outcome;

outcome run_really(const job *job, int threads, const char *const *more);

/* Of the calling thread. */
double cpu_seconds(void);

#endif
