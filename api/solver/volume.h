/* The steps of a run that encloses a volume. Those for a pause are taken by all the processes of a
 * group together, and do nothing in a run of another kind. */
#ifndef BW_API_VOLUME_H
#define BW_API_VOLUME_H

#include "api/solver/run.h"

/* Refuses the options that mean nothing for a volume, and a probability that is not defined. */
bool bw_settle_volume(bw_options *options, const bw_model *model, bw_error *error);

/* Just before the search, which gets its first box from the first round. */
void bw_begin_volume(bw_run *run);

/* Sets the status of the summary, which has its pending boxes. */
void bw_conclude_volume(bw_run *run, bw_summary *summary);

#endif
