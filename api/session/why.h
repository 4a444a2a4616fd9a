/* Why there is no solution: a minimal conflict, and the bounds of the domains that it needs. */
#ifndef BW_WHY_H
#define BW_WHY_H

#include "api/session/inquiry.h"

/* After a refutation, puts both in the session's answer. */
void bw_answer_conflict(bw_inquiry *inquiry, bool unfolds);

#endif
