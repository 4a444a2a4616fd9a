/* With an objective: the boxes on which a search may never end, and why. */
#ifndef BW_FLOOD_OBJECTIVE_H
#define BW_FLOOD_OBJECTIVE_H

#include "strategies/examine.h"

/* Whether the objective overflows in the box, or the box lies far beyond both the model's numbers
 * and the best value. If splits then bring no better solution, it is given up on. */
bool bw_may_never_close(const bw_task *task, bw_contractor *contractor, const bw_box *box);

/* A large optimum is no evidence that a model is unbounded. This is: in the box, the dominant term
 * of the objective falls without bound, far out or toward a pole, and no constraint rules that out.
 */
bool bw_is_seen_to_fall(bw_contractor *contractor, bw_box *box);

#endif
