/* A few boxes, written out for people. */
#ifndef LISTING_H
#define LISTING_H

#include <stdio.h>

#include "boxwood.h"

enum { MAX_LISTED = 20 };

/* The proved boxes and the clusters with their causes; or the samples, if they are few. */
void list_answer(FILE *out, const bw_solver *solver, const bw_overview *overview);
void list_clusters(FILE *out, const bw_solver *solver, const bw_overview *overview);

typedef struct {
    char text[32];
} figure;

/* With a comma between thousands. */
figure grouped(uint64_t count);
/* To this many digits, in a direction of <fenv.h>. */
figure rounded(double x, int digits, int direction);

void print_box(FILE *out, const bw_model *model, const double *row);
void print_interval(FILE *out, double lo, double hi, bool is_inner);
/* `direction` is FE_DOWNWARD or FE_UPWARD. */
void print_bound(FILE *out, double bound, int direction, bool is_inner);

#endif
