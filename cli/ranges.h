/* What the command `ranges` prints. */
#ifndef RANGES_H
#define RANGES_H

#include "cli/arguments.h"

/* For people: all but the last line. `cause` says why a run stopped, as in "by a signal". */
void print_ranges(FILE *out, const arguments *given, const bw_solver *solver, const char *cause);
void print_ranges_progress(FILE *terminal, const bw_summary *summary);
/* Members of the summary's object, each after a comma. */
void print_ranges_json(FILE *out, const bw_solver *solver);

#endif
