/* What the option "components" means for the other options. */
#ifndef BW_COMPONENT_SETTINGS_H
#define BW_COMPONENT_SETTINGS_H

#include "api/options.h"

/* Makes the goal a paving, also with an objective. Refuses if another goal was asked for. */
bool bw_pave_for_components(bw_strategy *strategy, bw_error *error);

/* That of a paving; or a larger one, if the boxes would be too many to keep and cluster at ease. It
 * is the same in every run, unless a time limit cuts the estimate short. */
double bw_eps_for_components(const bw_problem *problem, const bw_options *options);

/* Refuses a saved run with these options, unless its boxes hold every solution. */
bool bw_check_is_paving(const bw_model *model, const bw_options *saved, const char *path,
                        bw_error *error);

/* For the clusters of a saved run: refuses the options of a search. */
bool bw_settle_clustering_options(bw_options *options, bw_error *error);

#endif
