/* The summary of a search at rest. */
#ifndef BW_CENSUS_H
#define BW_CENSUS_H

#include "parallel/search.h"

/* Fills in the counts, the volumes and the settled share. Its cost follows the pending boxes. */
void bw_take_census(bw_search *search, bw_summary *summary);

void bw_count_box(bw_stock *stock, const bw_problem *problem, const bw_box *box);

#endif
