/* Explained propagation: each bound that it moves goes into a reason store with its reason, and a
 * contradiction comes with one too. Works on one box, and needs upward rounding. */
#ifndef BW_DEDUCE_H
#define BW_DEDUCE_H

#include "core/contract/propagate.h"
#include "core/explain/reason_store.h"
#include "core/explain/revise.h"
#include "core/model/walk.h"

/* The bounds that hold if an alternative of an open choice does. Ends that are not its own come
 * from the layers of the alternatives around it, and at last from the reason store. */
typedef struct bw_layer {
    const struct bw_layer *outer;
    bw_interval *x;
    bool *is_own;      /* by end */
    uint64_t *reasons; /* by end */
    /* Of the alternatives so far: */
    bw_interval *hull;
    uint64_t *hull_reasons, *refutations;
} bw_layer;

typedef struct {
    const bw_problem *problem;
    bw_reason_store reasons;
    bool uses_hull, uses_slices; /* HC4, and box consistency; with neither it only evaluates */
    double least_gain;           /* of a width: less is not worth an event */
    double waking_gain;          /* likewise: less does not wake the variable's clauses */
    bool *is_retracted;          /* by part */
    uint64_t *conflict;          /* the reason for the last contradiction */

    bw_propagator *interruptible; /* or NULL: its interrupt also ends a deduction early */

    bw_explained_reviser reviser;
    bw_walk walk;
    bw_propagator propagator; /* for the quantifiers; has no problem if there is none */
    bw_layer *layers;
    uint64_t *reason, *snapped, *taken;
    /* A clause is a comparison or a choice under no other. It goes by its first comparison. */
    uint32_t *clause_of, *choice_of, *queue;
    bool *is_queued;
    size_t queue_start, queue_count;
} bw_deducer;

/* Starts with HC4 and the gains of a search. On failure it must still be freed. */
bool bw_deducer_init(bw_deducer *deducer, const bw_problem *problem, bw_layout layout,
                     bw_filter filter, double threshold);
void bw_deducer_free(bw_deducer *deducer);

/* Starts afresh from a box, with every clause waiting. */
void bw_deduce_from(bw_deducer *deducer, const bw_box *box);

/* Tightens an end to the value, or makes a hole. Returns false on a contradiction. */
bool bw_post(bw_deducer *deducer, size_t slot, double value, const uint64_t *reason);

/* Revises the waiting clauses until none gains. Returns false on a contradiction. */
bool bw_deduce(bw_deducer *deducer);

void bw_quiet(bw_deducer *deducer); /* leaves no clause waiting */
void bw_wake_variable(bw_deducer *deducer, size_t variable);
void bw_wake_part(bw_deducer *deducer, size_t part);

/* Adds to a reason that the comparison holds, and all that is known of its variables' bounds. */
void bw_blame_comparison(const bw_deducer *deducer, size_t comparison, uint64_t *reason);

/* Revises one clause (clause.c). */
bool bw_revise_clause(bw_deducer *deducer, uint32_t clause);

#endif
