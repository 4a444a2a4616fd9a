/* What bw_solver_diagnose keeps. */
#ifndef BW_DIAGNOSIS_H
#define BW_DIAGNOSIS_H

#include "boxwood.h"
#include "core/base/array.h"

typedef BW_ARRAY(char *) bw_names;

typedef struct {
    bw_diagnosis public;
    bw_names blocking, dependent;
    bool is_made;
} bw_kept_diagnosis;

void bw_diagnosis_free(bw_kept_diagnosis *diagnosis);

#endif
