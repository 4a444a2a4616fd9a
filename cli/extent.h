/* What a paving has shown of the solution set so far: its volume, or else how fine the boxes are,
 * and its hull. Every figure is rounded so that it stays true. */
#ifndef EXTENT_H
#define EXTENT_H

#include <stdio.h>

#include "boxwood.h"

/* These print nothing for a run that is no paving. */
void print_extent(FILE *out, const bw_model *model, const bw_summary *summary);
/* Parts of the progress line. The first returns its length, and the second prints as many variables
 * as fit in `room` characters. */
int print_extent_briefly(FILE *out, const bw_summary *summary);
void print_hull_briefly(FILE *out, const bw_model *model, const bw_summary *summary, int room);

#endif
