/* Whether the parts that an inquiry keeps have a solution, by the cheapest means that tells. A
 * large set is first tried by propagation, then without a search, then by growing a subset. */
#ifndef BW_DECIDE_H
#define BW_DECIDE_H

#include "api/session/inquiry.h"

/* A solution goes into the session's answer, if the inquiry `keeps_solution`. */
bw_feasibility bw_decide(bw_inquiry *inquiry, bw_effort effort);

#endif
