/* How well samples cover the solution set: their spread and their reach, as in bw_summary. */
#ifndef BW_SPREAD_H
#define BW_SPREAD_H

#include "parallel/search.h"

/* From the rows of all the samples. Both are not numbers if memory runs out, or `rows` is NULL. */
void bw_measure_spread(bw_search *search, const double *rows, size_t count, bw_summary *summary);

#endif
