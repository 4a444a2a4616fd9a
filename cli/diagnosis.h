/* Why a run proved no solution, for people. */
#ifndef BW_CLI_DIAGNOSIS_H
#define BW_CLI_DIAGNOSIS_H

#include <stdio.h>

#include "boxwood.h"

void print_diagnosis(FILE *out, const bw_diagnosis *diagnosis);

#endif
