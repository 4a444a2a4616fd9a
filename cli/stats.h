/* The table of --stats, for people. */
#ifndef STATS_H
#define STATS_H

#include <stdio.h>

#include "boxwood.h"

void print_stats(FILE *out, const bw_solver *solver);

#endif
