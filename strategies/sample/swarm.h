/* The candidates for the next sample of a farthest-point sampling: floating-point solutions that
 * move together, one a vector lane.
 *
 * They are drawn in a box, projected onto the constraints, and pushed along them away from the
 * samples. They stay from one sample to the next, so that work adds up, and a component that one of
 * them has found is not forgotten. Needs upward rounding. */
#ifndef BW_SWARM_H
#define BW_SWARM_H

#include "core/local/hop.h"
#include "core/local/witness.h"
#include "strategies/sample/kd_tree.h"
#include "strategies/strategy.h"

typedef struct {
    bw_local local;
    double *point;     /* in the metric */
    double *away;      /* the way from the nearest samples, there */
    double square;     /* of the distance to the nearest; below 0 if it is no solution */
    double push_share; /* the next push, as a share of that distance */
    bool has_rows;     /* `local` is linearised at the point */
} bw_candidate;

typedef struct {
    const bw_problem *problem;
    const bw_strategy *strategy;
    bw_propagator *propagator;
    const bw_kd_tree *tree;
    const bw_block_scan *scan;
    int size;
    bw_candidate candidates[BW_BATCH];
    bw_local *locals[BW_BATCH];
    bw_workspace workspace;
    bw_newton newton;
    bw_box *whole; /* the domains, contracted */
    bool has_whole;
    double *rows;    /* room for a point, then those of the candidates */
    double *drawn;   /* room for a value of each variable */
    double *blocks;  /* the candidates' points again, in blocks for `scan` */
    double farthest; /* no candidate has a larger square */
    double ratio;    /* of squares, beyond which a neighbour does not count */
    uint64_t random;
    bw_hopper hopper;
    bw_local newest; /* the last candidate that became a sample, if `has_newest` */
    bool has_newest, has_tried_centre;
    double stride;     /* of the next step from one solution to another */
    unsigned unproved; /* candidates in a row */
} bw_swarm;

/* Whether random points are seldom projected onto the constraints by plain Gauss-Newton steps, or
 * only slowly. The swarm then takes damped steps, and gets most candidates from
 * bw_swarm_travel. */
static inline bool bw_has_many_constraints(const bw_problem *problem)
{
    enum { FEW_VARIABLES = 12, MOST_AUXILIARIES = 64 };
    /* An equation that only defines an auxiliary variable is no obstacle, while they are few. */
    const size_t easy = problem->derivatives.auxiliary_count <= MOST_AUXILIARIES
                            ? problem->derivatives.auxiliary_count
                            : 0;
    return problem->equations + problem->bands > easy + BW_MOST_CLIPPED_ROWS ||
           (problem->reals > easy + FEW_VARIABLES &&
            bw_most_rows(problem) > easy + BW_MOST_CLIPPED_ROWS);
}

/* On failure the swarm must still be freed. */
bool bw_swarm_init(bw_swarm *swarm, bw_propagator *propagator, const bw_strategy *strategy,
                   const bw_kd_tree *tree);
void bw_swarm_free(bw_swarm *swarm);

/* Replaces the worst candidates by new ones. Returns whether any of those lies in the box. Without
 * a box, they start anywhere, or near other candidates. */
bool bw_swarm_draw(bw_swarm *swarm, const bw_box *box);

/* Moves the best few candidates along the constraints, away from their nearest samples. */
void bw_swarm_push(bw_swarm *swarm);

/* One hop (core/local/hop.h) towards a new candidate, anywhere. The first starts at the centre. */
void bw_swarm_hop(bw_swarm *swarm);

/* Replaces the worst candidates by new ones, reached along the constraints from the newest sample
 * and from other candidates, or else from `solution`, which may be NULL. Returns false if there was
 * nowhere to start. */
bool bw_swarm_travel(bw_swarm *swarm, const double *solution);

/* Call for each sample that is added to the k-d tree: it updates the candidates' distances. */
void bw_swarm_avoid(bw_swarm *swarm, const double *sample);

/* The candidate farthest from the samples. Its square is below 0 if there is none. */
bw_candidate *bw_swarm_best(bw_swarm *swarm);

/* Turns a candidate into a finished box, and drops it. Returns false if it could not. */
bool bw_swarm_finish(bw_swarm *swarm, bw_candidate *candidate, bw_box *sample);

/* Looks for a proved sample within eps of an undecided box. */
bool bw_swarm_prove_near(bw_swarm *swarm, const bw_box *box, bw_box *sample);

#endif
