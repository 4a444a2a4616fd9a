/* The result of `components`, for people and for programs. */
#ifndef COMPONENTS_H
#define COMPONENTS_H

#include "cli/arguments.h"

/* `cause` is that of a stop, as in "at the time limit". */
void print_components(FILE *out, const arguments *given, const bw_solver *solver,
                      const char *cause);
/* Its keys within the summary's object; none if the solver is of another command. */
void print_components_json(FILE *out, const bw_solver *solver);

#endif
