/* The sampler's work on boxes. It draws candidates in the first box of the ranked list, and splits
 * that once. Only where no draw reaches a solution does it go on down, as DMDFS does. */
#ifndef BW_DIVE_H
#define BW_DIVE_H

#include "parallel/samples/sampler.h"

/* Takes a box from the list, unless a dive is under way. Returns false if there is none. */
bool bw_dive_begin(bw_sampler *sampler);

/* Draws in the dive's top box, and stores the boxes to examine in its place. Returns how many: 0 if
 * the dive has ended at an eps-box. */
int bw_dive_split(bw_sampler *sampler, bw_box **children);
/* Takes them back, with the one that reaches farthest on top. */
void bw_dive_rank(bw_sampler *sampler, bw_box *const *children, int count);

/* At the end of a round: hands back what the worker should not keep. */
void bw_dive_suspend(bw_sampler *sampler);

#endif
