/* Putting a session's answer together. Between its beginning and its end, a lack of memory is only
 * noted in the session. */
#ifndef BW_ANSWER_H
#define BW_ANSWER_H

#include "api/session/session.h"

/* Clears the last answer, and any request to stop. */
void bw_begin_answer(bw_session *session);
void bw_answer_box(bw_session *session, const bw_box *box, bw_kind kind);
/* `is_cause` is by part of the session's model. With `unfolds`, each pass of a loop is a cause. */
void bw_answer_causes(bw_session *session, const bool *is_cause, bool unfolds);
/* Adds one end of a declared domain to the causes, if it is finite. */
void bw_answer_bound(bw_session *session, size_t end);
/* NULL if memory ran out on the way. */
const bw_answer *bw_end_answer(bw_session *session, bw_feasibility status, bw_error *error);

#endif
