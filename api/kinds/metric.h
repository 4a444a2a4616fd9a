/* The metric of a sampling and the units of a paving, from the options `vars` and `scale`. */
#ifndef BW_API_METRIC_H
#define BW_API_METRIC_H

#include "api/options.h"

/* On failure the metric must still be freed. */
bool bw_metric_init(bw_metric *metric, const bw_model *model, const bw_options *options,
                    bw_error *error);
void bw_metric_free(bw_metric *metric);

/* For a paving with `scale`: sets `units` to the width of each domain. Free it also after a
 * failure. */
bool bw_settle_units(const bw_model *model, double **units, bw_error *error);

#endif
