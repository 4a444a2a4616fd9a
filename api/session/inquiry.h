/* A question that takes searches: whether this or that set of a model's parts has a solution. */
#ifndef BW_INQUIRY_H
#define BW_INQUIRY_H

#include "api/session/session.h"
#include "core/base/interrupt.h"

/* The first three arrays are by part, and the next two by end of a variable. */
typedef struct {
    bw_session *session;
    const bw_model *model; /* the session's, perhaps with assumptions after its own parts */
    bool *is_kept;         /* what the next search is about */
    bool *is_blamed;       /* by the last refutation */
    bool *is_suspect;      /* what may still be left out of a conflict */
    bool *is_bound_kept, *is_bound_blamed;
    double *solution; /* the row of the last one found */
    const double *hint;
    double start, deadline;
    uint64_t effort; /* the most nodes that a verdict has taken */
    bool counts_usage, keeps_solution;
    bool has_failed;
    bw_error *error;
} bw_inquiry;

/* Keeps what is in force, and begins the session's answer. On failure it must still be ended. */
bool bw_inquiry_begin(bw_inquiry *inquiry, bw_session *session, const bw_model *model,
                      bw_error *error);
const bw_answer *bw_inquiry_end(bw_inquiry *inquiry, bw_feasibility status);

/* Whether a limit, a stop or a failure has ended it. */
bool bw_inquiry_is_over(const bw_inquiry *inquiry);
/* The same, for long work outside a search. */
bw_interrupt bw_inquiry_interrupt(bw_inquiry *inquiry);

/* A unit is what a conflict loses at a time: a whole constraint, or a part if it `unfolds`. */
static inline size_t bw_unit_of(const bw_inquiry *inquiry, size_t part, bool unfolds)
{
    return unfolds ? part : inquiry->model->parts.at[part].constraint;
}

/* No fewer than there are units of either kind. */
static inline size_t bw_unit_count(const bw_inquiry *inquiry)
{
    const size_t parts = inquiry->model->parts.count,
                 constraints = inquiry->model->constraints.count;
    return parts > constraints ? parts : constraints;
}

typedef enum { BW_PEEK, BW_GLANCE, BW_TRY_HARD, BW_INSIST } bw_persistence;

/* A solution goes into the session's answer, if `keeps_solution`. */
bw_feasibility bw_decide(bw_inquiry *inquiry, bw_persistence persistence);

/* The same by a search of all that is kept, however much that is. Leaves the answer alone. */
bw_feasibility bw_decide_whole(bw_inquiry *inquiry, bw_persistence persistence);

/* grow.c: whether it refuted a smaller set than the `wanted` parts that are kept. */
bool bw_grow_conflict(bw_inquiry *inquiry, size_t wanted, bw_persistence persistence);

/* shrink.c: after a refutation, stops keeping suspect units for as long as the rest has no
 * solution. Returns whether each that is left was shown to be needed. */
bool bw_shrink_conflict(bw_inquiry *inquiry, bool unfolds, bw_persistence persistence);

/* why.c: after a refutation, puts a minimal conflict and its bounds in the answer. */
void bw_answer_conflict(bw_inquiry *inquiry, bool unfolds);

#endif
