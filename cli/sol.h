/* The .sol file, in which AMPL and its like take a solver's answer. */
#ifndef SOL_H
#define SOL_H

#include "boxwood.h"

typedef struct {
    int code; /* AMPL's solve_result_num */
    char message[512];
    const double *point; /* or NULL */
} sol_answer;

/* The .nl file has been read as a model. The .sol file repeats some of its header. */
bool write_sol(const char *path, const char *nl_path, const bw_model *model,
               const sol_answer *answer, bw_error *error);

#endif
