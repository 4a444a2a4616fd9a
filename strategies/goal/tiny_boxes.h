/* What more can be tried on a box of a square system that is no wider than eps, and unproved. */
#ifndef BW_TINY_BOXES_H
#define BW_TINY_BOXES_H

#include "strategies/examine.h"

/* By rational arithmetic and MPFI. Returns the box's new stage. `picking` starts as zeros, and is
 * made when first needed. */
bw_stage bw_decide_precisely(bw_examiner *examiner, bw_newton *picking, bw_box *box);

/* Roots near 0 can lie closer than eps and yet differ in every digit. So where hardly a digit of a
 * variable is known, this opens the box again: a few times, or many if 0 is not the cause. */
void bw_look_closer(bw_examiner *examiner, bw_box *box);

#endif
