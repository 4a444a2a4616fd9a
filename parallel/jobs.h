/* Work that all of a search's threads share after the run, such as a pass over the pending boxes.
 */
#ifndef BW_JOBS_H
#define BW_JOBS_H

#include "parallel/search.h"

/* Does one of `parts` parts, under rounding to nearest. */
typedef void bw_job(void *context, int part, int parts);

/* There are at most search->running parts. A job of few small `items`, and any job during the run,
 * is done in one part by the caller. */
void bw_search_share_out(bw_search *search, uint64_t items, bw_job *job, void *context);

#endif
