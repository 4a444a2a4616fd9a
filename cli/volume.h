/* The answer of `volume`, for people. */
#ifndef VOLUME_H
#define VOLUME_H

#include <stdio.h>

#include "boxwood.h"

/* `run` is its run file, or NULL. */
void print_volume(FILE *out, const bw_summary *summary, const char *run);
void print_volume_progress(FILE *terminal, const bw_summary *summary);

#endif
