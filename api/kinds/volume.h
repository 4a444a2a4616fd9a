/* What a run of `volume` keeps beside its result. */
#ifndef BW_VOLUME_RUN_H
#define BW_VOLUME_RUN_H

#include "api/solver/run.h"
#include "io/plot/report.h"

/* The enclosure after each round, for the report. After the run, there is at least one. */
const bw_bracket *bw_brackets_of(const bw_run *run, size_t *count);

#endif
