/* The numbers of a report, for its script. io/plot/page/data.js reads them. */
#ifndef BW_PLOT_JSON_H
#define BW_PLOT_JSON_H

#include <stdio.h>

#include "io/plot/report.h"

void bw_put_report_data(FILE *out, const bw_report *report);

#endif
