/* The answer of `volume`, for people. */
#ifndef VOLUME_H
#define VOLUME_H

#include <stdio.h>

#include "cli/arguments.h"

/* `cause` says why it was stopped, if it was. */
void print_volume(FILE *out, const arguments *given, const bw_summary *summary, const char *cause);
void print_volume_progress(FILE *terminal, const bw_summary *summary);

#endif
