/* A guess at why a cluster of boxes stayed undecided, from its place, from what its constraints do
 * there, and from the rank of their gradients. Nothing that is proved depends on it. */
#ifndef BW_CAUSES_H
#define BW_CAUSES_H

#include "api/solver/gradients.h"
#include "api/solver/symptoms.h"

typedef struct {
    const bw_problem *problem;
    double eps;
    bool has_inner; /* the result has inner boxes, so some undecided ones are just their boundary */
    bw_propagator propagator;
    bw_symptoms symptoms;
    bw_gradients *gradients;
    bw_box **boxes;
} bw_guesser;

enum { BW_NO_CULPRIT = -1 };

typedef struct {
    bw_obstacle cause;
    long comparison; /* in which it lies; or BW_NO_CULPRIT */
} bw_guess;

/* On failure it must still be freed. */
bool bw_guesser_init(bw_guesser *guesser, const bw_problem *problem, double eps, bool has_inner);
void bw_guesser_free(bw_guesser *guesser);

/* `record` is as in api/solver/clusters.h. All the calls on one guesser share a few hundredths of a
 * second, counted in operations; after that, only what the hull alone shows is found. */
bw_guess bw_guess_cause(bw_guesser *guesser, const double *record);
/* That part alone, which takes no time. */
bw_obstacle bw_cause_by_place(const bw_problem *problem, const double *record);

#endif
