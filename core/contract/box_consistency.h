/* Box consistency: each bound of each variable moves in until the thin slice next to it can no
 * longer be refuted by evaluating one condition. The slices of several boxes share the lanes. */
#ifndef BW_BOX_CONSISTENCY_H
#define BW_BOX_CONSISTENCY_H

#include "core/contract/propagate.h"

/* Returns the lanes that may still hold a solution. */
bw_lanes bw_box_consistency(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes);

#endif
