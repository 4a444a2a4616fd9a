/* How much a contractor has gained. */
#ifndef BW_GAIN_H
#define BW_GAIN_H

#include "core/problem/box.h"

/* About how many times the box's volume has been halved since `before`, counting up to a few for
 * each variable. Widths well below eps gain nothing more. */
double bw_halvings(const bw_shape *shape, const bw_box *before, const bw_box *box, double eps);

#endif
