/* After a run that proved no solution: one more local search, and what stood in its way. */
#ifndef BW_DIAGNOSIS_H
#define BW_DIAGNOSIS_H

#include "api/solver/run.h"

typedef BW_ARRAY(char *) bw_names;

typedef struct {
    bw_diagnosis public;
    bw_names blocking, dependent;
    double *solution;
    bool is_made;
} bw_kept_diagnosis;

/* As bw_solver_diagnose. The result is kept, and starts as zeros. */
const bw_diagnosis *bw_diagnose_run(bw_kept_diagnosis *kept, const bw_run *run,
                                    const bw_summary *summary, bool may_search, bw_error *error);
void bw_diagnosis_free(bw_kept_diagnosis *diagnosis);

#endif
