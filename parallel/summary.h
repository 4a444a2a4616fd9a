/* The summary of a search that is at a pause, or not running. */
#ifndef BW_SUMMARY_H
#define BW_SUMMARY_H

#include "parallel/search.h"

/* Fills in what the reducers and the frontier know, the nodes, and the totals of the pending boxes.
 * Its cost follows the number of those. */
void bw_search_summarise(bw_search *search, bw_summary *summary);

/* Adds the summary of another rank's search. */
void bw_search_merge_summary(const bw_search *search, bw_summary *sum, const bw_summary *part);

void bw_count_pending(bw_pending_total *total, const bw_problem *problem, const bw_box *box);

#endif
