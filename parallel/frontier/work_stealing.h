/* The steps of depth-first and breadth-first search, for a frontier that builds on them. */
#ifndef BW_WORK_STEALING_H
#define BW_WORK_STEALING_H

#include "parallel/pool/pace.h"
#include "parallel/pool/pooled.h"

/* A worker's state must start with this. */
typedef struct {
    bw_pooled_local base;
    bw_pace pace;
} bw_stealing_local;

bool bw_stealing_init_local(bw_frontier *frontier, bw_worker *worker, void *local);
bool bw_stealing_pop(bw_worker *worker, bw_batch *batch);
void bw_stealing_push(bw_worker *worker, const bw_batch *batch);

#endif
