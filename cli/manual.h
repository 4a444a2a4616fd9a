/* The manual page and shell completion, from the tables of commands and options. */
#ifndef MANUAL_H
#define MANUAL_H

#include "cli/arguments.h"

void print_manual(FILE *out);
/* Fails, and prints nothing, for a shell that it does not know. */
bool print_completion(FILE *out, const char *shell, bw_error *error);

#endif
