/* Looks for a solution by making the violated clauses hold one at a time (core/local/mend.h). It
 * starts at the lowest corner of the domain and moves variables only upward, and then tries the
 * other way round. Where each constraint says that a variable must be at least a rising function of
 * others, as in a schedule, this reaches the least solution, even if the functions jump. Elsewhere
 * it soon gives up. */
#ifndef BW_CLIMB_H
#define BW_CLIMB_H

#include "core/local/mend.h"

/* Returns whether the mender's box is proved to hold a solution of the parts that are kept; false
 * too if memory runs out. Needs upward rounding. */
bool bw_climb(bw_mender *mender, const bool *is_kept, bw_interrupt interrupt);

#endif
