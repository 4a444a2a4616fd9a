/* The option `ranges`: what it asks of a run, and the result. */
#ifndef BW_API_RANGES_H
#define BW_API_RANGES_H

#include "api/solver/run.h"

typedef struct {
    BW_ARRAY(bw_value_range) list; /* empty until the run has ended */
    double *rows;                  /* by end: its solution */
} bw_kept_ranges;

/* Before the model is rewritten: checks the options, and finds what is to be watched. */
bool bw_settle_ranges(bw_run *run, bw_error *error);

/* Makes room for the result, once the run is set up. Returns false if memory runs out. */
bool bw_kept_ranges_init(bw_kept_ranges *kept, const bw_run *run);
void bw_kept_ranges_free(bw_kept_ranges *kept);

/* For all the processes together, just after their last summary. Corrects its status, which speaks
 * of the gap, and not of the boxes. */
void bw_conclude_ranges(bw_kept_ranges *kept, const bw_run *run, bw_summary *summary);

#endif
