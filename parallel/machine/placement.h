/* Where workers run, from hwloc. Placement is advice: if any of it fails, workers run unpinned. */
#ifndef BW_PLACEMENT_H
#define BW_PLACEMENT_H

#include <stdbool.h>

#include <hwloc.h>

typedef struct {
    hwloc_obj_t home;    /* the largest part of the machine that has no other worker */
    hwloc_cpuset_t cpus; /* the allowed ones of the home, and of nearby parts that have no worker */
} bw_seat;

typedef struct {
    hwloc_topology_t topology; /* NULL if workers are not pinned; never changed once loaded */
    bw_seat *seats;            /* by worker, in the order of the machine's tree */
    int workers;
} bw_placement;

/* In hwloc's notations, as in "package:2 core:8 pu:2" and "0-5,16". */
typedef struct {
    const char *shape, *allowed_cpus;
} bw_synthetic_machine;

/* Divides the CPUs of the calling thread, or those of `synthetic` if it is not NULL. No two workers
 * share a core until every core has one. */
void bw_placement_init(bw_placement *placement, int workers, const bw_synthetic_machine *synthetic);
void bw_placement_free(bw_placement *placement);

/* Fills in the other workers, those that share most caches and memory with this one first. */
void bw_placement_neighbours(const bw_placement *placement, int worker, int *others);

typedef struct {
    hwloc_cpuset_t earlier_cpus; /* NULL if the thread was not pinned */
} bw_pin;

/* Binds the calling thread of the team. Its memory follows, since Linux puts a page on the node of
 * the thread that first touches it, unless the user has set another policy. */
bw_pin bw_placement_pin(const bw_placement *placement, int worker);
void bw_placement_unpin(const bw_placement *placement, bw_pin pin);

#endif
