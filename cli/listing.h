/* A few boxes, written out for people. */
#ifndef LISTING_H
#define LISTING_H

#include <stdio.h>

#include "boxwood.h"

enum { MAX_LISTED = 20 };

/* Undecided boxes within `gap` of each other count as one. Prints nothing if there are too many. */
void list_boxes(FILE *out, const bw_model *model, const double *rows, size_t count, double gap);

void print_box(FILE *out, const bw_model *model, const double *row);
void print_interval(FILE *out, double lo, double hi, bool is_inner);
/* `direction` is FE_DOWNWARD or FE_UPWARD. */
void print_bound(FILE *out, double bound, int direction, bool is_inner);

#endif
