/* The default sampler draws its points anywhere, so two ranks could find the same one. The others
 * therefore propose their samples to the leader, which accepts them in one order and tells all. A
 * proposal is a copy: no box leaves its rank. */
#ifndef BW_JURY_H
#define BW_JURY_H

#include "parallel/samples/sample_store.h"

typedef struct bw_cluster bw_cluster;

typedef struct {
    bw_sample *told; /* the last that went from the leader to the others */
} bw_jury;

void bw_jury_init(bw_cluster *cluster);

/* The leader. */
void bw_jury_decide(bw_cluster *cluster, const char *proposals, size_t size);
void bw_jury_announce(bw_cluster *cluster);

/* The others. */
void bw_jury_hear(bw_cluster *cluster, const char *samples, size_t size);

#endif
