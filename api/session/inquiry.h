/* A question that takes many searches, each of which asks whether some set of the model's parts and
 * bounds has a solution. The inquiry holds that set, the last verdict's evidence, and the limits.
 */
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
    double *solution;   /* the row of the last one found */
    const double *hint; /* a point for the next search to start from, or NULL */
    double start, deadline;
    uint64_t most_nodes;               /* that a verdict has taken */
    bool counts_usage, keeps_solution; /* in the session's answer */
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

/* How many nodes a verdict may take: next to none; a few times what the others took; far more; or
 * any number. */
typedef enum { BW_ROOT_EFFORT, BW_LOW_EFFORT, BW_HIGH_EFFORT, BW_FULL_EFFORT } bw_effort;

/* Searches all that is kept, however much that is. Sets the blame or the inquiry's solution. */
bw_feasibility bw_decide_whole(bw_inquiry *inquiry, bw_effort effort);

/* Makes sure that the answer has a count of contradictions for each constraint. */
bool bw_make_room_for_usage(bw_session *session);

#endif
