/* The summary of a search that is at a pause, or not running. */
#ifndef BW_SUMMARY_H
#define BW_SUMMARY_H

#include "parallel/search.h"

/* Fills in what the reducers and the frontier know, the nodes, and the totals of the pending boxes.
 * Its cost follows the number of those. */
void bw_search_summarise(bw_search *search, bw_summary *summary);

/* Adds the summary of another rank's search. */
void bw_search_merge_summary(const bw_search *search, bw_summary *sum, const bw_summary *part);

/* Once the ranks are added up: derives the bounds on the volume, and drops what the goal gives no
 * meaning. */
void bw_search_complete_summary(const bw_search *search, bw_summary *summary);

void bw_count_pending(bw_pending_total *total, const bw_task *task, const bw_box *box);

#endif
