/* A session: a model whose constraints come and go, and the questions asked about it. */
#ifndef BW_SESSION_H
#define BW_SESSION_H

#include "api/options.h"
#include "api/session/fixpoint.h"

struct bw_session {
    bw_options options;
    const bw_model *model;
    bw_model *extended;          /* the model, once constraints have been added */
    BW_ARRAY(bool) is_retracted; /* by constraint */
    bw_fixpoint *fixpoint;       /* made by the first question that needs it */
    _Atomic bool wants_stop;

    bw_answer answer;
    BW_ARRAY(bw_cause) causes;
    BW_ARRAY(bw_bound) bounds;
    BW_ARRAY(double) box;
    BW_ARRAY(uint64_t) usage;
    bool lacks_memory; /* for the answer */
};

/* Its own, unless the owner of the session has put one in its options. */
static inline const _Atomic bool *bw_stop_flag(const bw_session *s)
{
    return s->options.plan.cancel ? s->options.plan.cancel : &s->wants_stop;
}

/* Checks that there is such a constraint, and that it is retracted or not, as it must be. */
bool bw_check_constraint(const bw_session *session, size_t constraint, bool must_be_retracted,
                         bw_error *error);

#endif
