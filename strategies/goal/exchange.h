/* Optimisation under quantifiers, by the exchange method of Blankenship and Falk (1976).
 *
 * The linear relaxation and the local search cannot look into a quantifier. So they work on its
 * instances (core/model/instances.h), and each counter-example to a local solution takes the place
 * of the instance that mattered least. Each thread keeps its own. Needs upward rounding. */
#ifndef BW_EXCHANGE_H
#define BW_EXCHANGE_H

#include "core/local/local.h"
#include "core/model/instances.h"
#include "core/relax/relax.h"

typedef struct {
    bw_instances instances; /* with no model, it is not in use */
    const bw_problem *quantified;
    bw_problem problem;
    bw_propagator propagator;
    bw_relaxation relaxation;
    bw_workspace workspace;
    bw_local local;
    bw_box *box;    /* of that problem */
    double *values; /* by its variables: those of the instances, and else of the last point */
    double *weights, *trial;
    bw_interval *free;
} bw_exchange;

/* Call under rounding to nearest. On failure it must still be freed. */
bool bw_exchange_init(bw_exchange *exchange, const bw_problem *problem);
void bw_exchange_free(bw_exchange *exchange);

static inline bool bw_is_exchanging(const bw_exchange *exchange)
{
    return exchange->instances.model;
}

/* As bw_bound_by_lp, under the instances. */
bool bw_bound_by_instances(bw_exchange *exchange, bw_propagator *propagator, bw_box *box,
                           size_t variable, bool is_upper, double *point);

/* Moves the point to what seems a local optimum of the quantified problem, for the aim of this
 * search. Returns false if it finds no solution better than `rival`. */
bool bw_descend_by_exchange(bw_exchange *exchange, bw_propagator *propagator, const bw_local *aim,
                            const bw_box *box, double *point, double rival, double tolerance);

#endif
