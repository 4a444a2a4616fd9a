/* The steps of a run that encloses a volume. Those for a pause are taken by all the processes of a
 * group together, and do nothing in a run of another kind. */
#ifndef BW_API_VOLUME_H
#define BW_API_VOLUME_H

#include "api/solver/run.h"

/* Refuses the options that mean nothing for a volume, and a probability that is not defined. */
bool bw_settle_volume(bw_options *options, const bw_model *model, bw_error *error);

/* Before the search: tells the other processes of the round that a resumed run is in. */
void bw_share_round(bw_run *run);

/* A bw_next_round of the search, whose context is the run. */
bw_resolution bw_next_volume_round(void *run, bw_error *error);

/* Sets the status of the summary, which has its pending boxes. */
void bw_conclude_volume(bw_run *run, bw_summary *summary);

#endif
