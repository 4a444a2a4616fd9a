/* Summaries for people: at the end, and while a run goes on. */
#ifndef REPORT_H
#define REPORT_H

#include <stdio.h>

#include "cli/arguments.h"
#include "cli/json.h"

void print_summary(FILE *out, const arguments *given, const bw_model *model,
                   const bw_solver *solver, const blame *blamed, const bw_diagnosis *diagnosis,
                   const bw_overview *overview);

/* Says nothing of a tolerance of 0. */
void print_tolerance(FILE *out, double tolerance);
void print_verification(FILE *out, const bw_verification *result);

/* A bw_progress_callback that rewrites one line of standard error, which is a terminal; and the end
 * of that line. */
void print_progress(void *solver, const bw_summary *summary);
void clear_progress(FILE *terminal);

#endif
