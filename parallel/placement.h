/* Where workers run, from hwloc. Placement is advice: if any of it fails, workers run unpinned. */
#ifndef BW_PLACEMENT_H
#define BW_PLACEMENT_H

#include <stdbool.h>

#include <hwloc.h>

typedef struct {
    hwloc_topology_t topology; /* NULL if workers are not pinned */
    hwloc_cpuset_t *shares;    /* by worker: disjoint parts of the CPUs that the process may use */
    int workers;
} bw_placement;

/* `synthetic` describes a machine to hwloc, or is NULL for this one. */
void bw_placement_init(bw_placement *placement, int workers, const char *synthetic);
void bw_placement_free(bw_placement *placement);

/* Fills in the other workers, those that share most caches and memory with this one first. */
void bw_placement_neighbours(const bw_placement *placement, int worker, int *others);

typedef struct {
    hwloc_cpuset_t cpus;
    bool has_bound_memory;
} bw_pin;

/* Binds the calling thread, and the memory that it touches next. Unpinning undoes both. */
bw_pin bw_placement_pin(const bw_placement *placement, int worker);
void bw_placement_unpin(const bw_placement *placement, bw_pin pin);

#endif
