/* How a run's finished boxes added up over time, found while it is exported. */
#ifndef BW_TIMELINE_H
#define BW_TIMELINE_H

#include "api/solver/solver.h"
#include "io/plot/report.h"

typedef struct {
    const bw_solver *solver;
    bw_milestone so_far;
    bw_milestone *milestones; /* the start, each moment of the file's history, and the end */
    size_t count;
} bw_timeline;

/* The caller frees the milestones. */
bool bw_timeline_init(bw_timeline *timeline, const bw_solver *solver, bw_error *error);
/* From the solver's box callback. */
void bw_timeline_add(bw_timeline *timeline, const double *rows, size_t count);
/* After the solver has run. */
void bw_timeline_finish(bw_timeline *timeline);

#endif
