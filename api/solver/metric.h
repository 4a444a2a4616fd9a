/* The metric of a sampling, from the options `vars` and `scale`. */
#ifndef BW_API_METRIC_H
#define BW_API_METRIC_H

#include "api/options.h"

/* On failure the metric must still be freed. */
bool bw_metric_init(bw_metric *metric, const bw_model *model, const bw_options *options,
                    bw_error *error);
void bw_metric_free(bw_metric *metric);

#endif
