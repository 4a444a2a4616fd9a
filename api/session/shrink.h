/* Making a conflict minimal by deletion: its members are left out in turn. */
#ifndef BW_SHRINK_H
#define BW_SHRINK_H

#include "api/session/inquiry.h"

/* After a refutation, stops keeping suspect units for as long as the rest has no solution. Returns
 * whether each that is left was shown to be needed. */
bool bw_shrink_conflict(bw_inquiry *inquiry, bool unfolds, bw_effort effort);

#endif
