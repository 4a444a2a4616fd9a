/* Work stealing on recorded trees, by the rules of parallel/pool. */
#ifndef STEALING_H
#define STEALING_H

#include "bench/scaling/tree.h"

typedef struct {
    double batch[BW_BATCH + 1]; /* seconds, by its size */
    double transfer;
} stealing_costs;

/* Returns the seconds until the last box is done. */
double simulate_stealing(const forest *trees, const stealing_costs *costs, int workers);

#endif
