/* What each worker has done, and where its time went. docs/scaling.md explains the figures. */
#ifndef BW_STATS_H
#define BW_STATS_H

#include "boxwood.h"
#include "parallel/machine/machine.h"

/* The columns of a worker's row, as bw_statistic_at describes them. */
enum {
    BW_STAT_RANK,
    BW_STAT_NODES,
    BW_STAT_OCCUPANCY,
    BW_STAT_STEALS,
    BW_STAT_BUSY,
    BW_STAT_IDLE,
    BW_STAT_PAUSED,
    BW_STAT_COORDINATOR,
    BW_STAT_OUTPUT,
    BW_STAT_REPEATED,
    BW_STAT_EXCLUSIVE,
    BW_STAT_ALONE,
    BW_STAT_COUNT
};

/* A worker's own counters: no other thread writes them. The times are in seconds. */
typedef struct {
    uint64_t steals;
    double working;                                        /* between pauses */
    double idle, coordinator, output, repeated, exclusive; /* parts of that */
} bw_meter;

/* The calling thread's, by bw_now. */
typedef struct {
    double began, ended; /* 0 until then */
    double waited;       /* seconds, for the other workers to reach a pause */
} bw_run_clock;

static inline void bw_charge(double *account, double since) { *account += bw_now() - since; }

struct bw_search;

/* At a pause, or after the run. The rank is 0. */
void bw_search_stats(const struct bw_search *search, int worker, double row[BW_STAT_COUNT]);

#endif
