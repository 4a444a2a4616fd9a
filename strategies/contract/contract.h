/* The schedule: which contractors a box gets, and how often. Each is a method in one table
 * (strategies/contract/method.h), and runs in one of three phases.
 *
 * Propagation is cheap, and runs on every box; so, once, does the mean-value form. Shaving, the
 * linear relaxation and Newton's method are expensive. Each runs again while it pays, and after it
 * has not, is skipped by some generations of the box's descendants (strategies/contract/backoff.h).
 * The box carries that count, so no thread's history matters. */
#ifndef BW_CONTRACT_H
#define BW_CONTRACT_H

#include "core/contract/second_look.h"
#include "core/newton/newton.h"
#include "core/relax/relax.h"
#include "strategies/branch/choose.h"

typedef enum {
    BW_PHASE_PROPAGATE, /* first, and again whenever an expensive method has narrowed the box */
    BW_PHASE_ONCE,
    BW_PHASE_EXPENSIVE, /* in rounds, for as long as one of them pays */
    BW_PHASES
} bw_phase;

typedef struct bw_contractor_method bw_contractor_method;

typedef struct {
    const bw_contractor_method *method;
    void *state;
} bw_scheduled;

/* One thread's contractors. */
typedef struct {
    bw_recipe recipe;
    /* Proofs, objectives and explanations use these four too. */
    bw_propagator propagator;
    bw_newton newton;
    bw_relaxation relaxation;
    bw_second_look second_look;
    BW_ARRAY(bw_scheduled) phases[BW_PHASES]; /* the methods that the recipe uses */
    bw_box **before; /* the boxes as the current expensive method got them */
} bw_contractor;

/* On failure the contractor must still be freed. */
bool bw_contractor_init(bw_contractor *contractor, const bw_problem *problem,
                        const bw_strategy *strategy);
void bw_contractor_free(bw_contractor *contractor);

/* Whether the recipe has any of these BW_CONTRACT_ bits. */
static inline bool bw_uses(const bw_contractor *contractor, unsigned contractors)
{
    return contractor->recipe.contractors & contractors;
}

/* The fresh boxes that may get an expensive contractor. */
bw_lanes bw_may_be_expensive(const bw_contractor *contractor, bw_box *const *boxes, bw_lanes lanes);

/* Returns the lanes that may still hold a solution. */
bw_lanes bw_contract(bw_contractor *contractor, bw_chooser *chooser, bw_box *const *boxes,
                     bw_lanes lanes);

#endif
