/* The metric of a sampling, and how good a picture its samples give. */
#ifndef BW_PICTURE_H
#define BW_PICTURE_H

#include "api/options.h"

/* On failure the metric must still be freed. */
bool bw_metric_init(bw_metric *metric, const bw_model *model, const bw_options *options,
                    bw_error *error);
void bw_metric_free(bw_metric *metric);

/* Fills in the summary's spread and reach, from the rows of all the samples. They are not numbers
 * if memory runs out. */
void bw_judge_picture(bw_search *search, const double *rows, size_t count, bw_summary *summary);

#endif
