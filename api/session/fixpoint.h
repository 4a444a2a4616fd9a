/* A session's explained propagation over the whole domain, which is kept up to date as constraints
 * come and go, rather than done afresh. */
#ifndef BW_FIXPOINT_H
#define BW_FIXPOINT_H

#include "api/session/relevant.h"
#include "core/explain/deduce.h"

typedef struct {
    bw_model *widened; /* what the problem is made of, if not of the session's model */
    bw_problem problem;
    bw_deducer deducer;
    bool has_conflict;
    uint64_t *conflict; /* its reason */
    uint64_t *facts;    /* room to work out one reason in */
    bw_relevant_store relevant;
} bw_fixpoint;

/* Makes it on first use. NULL if memory runs out. */
bw_fixpoint *bw_fixpoint_of(bw_session *session, bw_error *error);
void bw_fixpoint_free(bw_fixpoint *fixpoint);
/* Moves the session's fixpoint, if it has one, to a model with more constraints. */
bool bw_fixpoint_extend(bw_session *session, const bw_model *model);

void bw_fixpoint_propagate(bw_fixpoint *fixpoint);
/* Keeps the contradiction that the deducer has just met. */
void bw_fixpoint_note_conflict(bw_fixpoint *fixpoint);

static inline const bw_layout *bw_fixpoint_layout(const bw_fixpoint *fixpoint)
{
    return &fixpoint->deducer.reasons.layout;
}

#endif
