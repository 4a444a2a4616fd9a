/* Why nothing could be proved: what a local search says of the point where it ends. All of this is
 * floating point, and proves nothing. */
#ifndef BW_DIAGNOSE_H
#define BW_DIAGNOSE_H

#include "core/local/restore.h"

typedef struct {
    double miss;          /* the largest of any comparison, in its own units; infinite if unknown */
    bw_indices blocking;  /* comparisons that are missed by far more than rounding, worst first */
    bw_indices dependent; /* equations whose gradients the others' span, if it is near a solution */
} bw_findings;

/* Goes on with a search that has been started. `findings` starts from zeros, and its arrays must be
 * freed. Returns false if memory runs out. Needs upward rounding. */
bool bw_diagnose(bw_local *local, bw_propagator *propagator, bw_findings *findings);

#endif
