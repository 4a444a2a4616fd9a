/* A box that spans several values of a discrete variable would join clusters that lie apart. So it
 * is cut into one box for each value, each of which keeps its label. */
#ifndef BW_VALUES_H
#define BW_VALUES_H

#include "api/components/paving.h"

/* Where that would make too many boxes, those with the most values stay whole, which can only
 * lower the count. Returns false if memory runs out. */
bool bw_separate_values(bw_paving *paving);

#endif
