/* The parts of a report that need no script: its verdict, and the tables of what was found. */
#ifndef BW_ANSWERS_H
#define BW_ANSWERS_H

#include <stdio.h>

#include "io/plot/report.h"

void bw_put_verdict(FILE *out, const bw_report *report);
/* Those of the ranges, the components and the outliers that the run has. */
void bw_put_answers(FILE *out, const bw_report *report);

#endif
