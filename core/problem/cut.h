/* Where to cut an interval in two. */
#ifndef BW_CUT_H
#define BW_CUT_H

#include "core/base/interval.h"

/* A point strictly inside x, at about this share of its width. */
double bw_cut_point(bw_interval x, double share);

/* Between ends of one sign, the geometric mean; an end at 0 counts as this small. */
double bw_cut_by_magnitude(bw_interval x, double smallest);

#endif
