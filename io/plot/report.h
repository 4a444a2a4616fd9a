/* What a report says of a run. io/plot/html.h writes the page, and io/plot/answers.h its words. */
#ifndef BW_REPORT_H
#define BW_REPORT_H

#include "io/plot/listing.h"

/* The script reads these two as rows of doubles. */

/* How far a run had come. */
typedef struct {
    double seconds;
    double nodes; /* NaN if not known */
    double boxes[BW_PENDING], volume[BW_PENDING];
} bw_milestone;

/* What was proved of a volume by then. */
typedef struct {
    double seconds, lower, upper;
} bw_bracket;

typedef struct {
    const bw_scene *scene;
    const bw_listing *listing;
    const bw_summary *summary;
    bool is_projected; /* by the option "vars": the model's other variables need only exist */
    const bw_milestone *milestones;
    size_t milestone_count;
    const bw_bracket *brackets;
    size_t bracket_count;
    BW_ARRAY(bw_value_range) ranges;
    BW_ARRAY(bw_outliers) outliers;
    const bw_components *components; /* or NULL */
} bw_report;

#endif
