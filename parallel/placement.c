#include "parallel/placement.h"

#include <limits.h>
#include <omp.h>
#include <stdlib.h>

static bool load_topology(hwloc_topology_t topology, const char *synthetic)
{
    if (synthetic)
        return !hwloc_topology_set_synthetic(topology, synthetic) && !hwloc_topology_load(topology);
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    bool ok = allowed && !hwloc_topology_load(topology) &&
              !hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD) &&
              !hwloc_topology_restrict(topology, allowed, 0);
    hwloc_bitmap_free(allowed);
    return ok;
}

static bool share_out(bw_placement *placement)
{
    hwloc_topology_t topology = placement->topology;
    /* With more workers than CPUs, the kernel balances them better than a fixed map does. */
    if (placement->workers > hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU))
        return false;
    placement->shares = calloc((size_t)placement->workers, sizeof(hwloc_cpuset_t));
    hwloc_obj_t root = hwloc_get_root_obj(topology);
    bool ok = placement->shares && !hwloc_distrib(topology, &root, 1, placement->shares,
                                                  (unsigned)placement->workers, INT_MAX, 0);
    for (int i = 0; ok && i < placement->workers; i++)
        ok = placement->shares[i] != NULL;
    return ok;
}

void bw_placement_init(bw_placement *placement, int workers, const char *synthetic)
{
    *placement = (bw_placement){.workers = workers};
    /* A user who binds threads through OpenMP has the last word. */
    if (workers == 1 || (!synthetic && omp_get_proc_bind() != omp_proc_bind_false))
        return;
    if (hwloc_topology_init(&placement->topology))
        placement->topology = NULL;
    else if (!load_topology(placement->topology, synthetic) || !share_out(placement))
        bw_placement_free(placement);
}

void bw_placement_free(bw_placement *placement)
{
    for (int i = 0; placement->shares && i < placement->workers; i++)
        hwloc_bitmap_free(placement->shares[i]);
    free(placement->shares);
    if (placement->topology)
        hwloc_topology_destroy(placement->topology);
    *placement = (bw_placement){.workers = placement->workers};
}

void bw_placement_neighbours(const bw_placement *placement, int worker, int *others)
{
    const int workers = placement->workers;
    hwloc_obj_t around =
        placement->topology
            ? hwloc_get_obj_covering_cpuset(placement->topology, placement->shares[worker])
            : NULL;
    if (!around) {
        for (int step = 1; step < workers; step++)
            *others++ = (worker + step) % workers;
        return;
    }
    /* Outward through the tree. Each ring starts after this worker, so that thieves spread out. */
    for (hwloc_obj_t inside = NULL; around; inside = around, around = around->parent)
        for (int step = 1; step < workers; step++) {
            hwloc_const_cpuset_t share = placement->shares[(worker + step) % workers];
            if (hwloc_bitmap_isincluded(share, around->cpuset) &&
                !(inside && hwloc_bitmap_isincluded(share, inside->cpuset)))
                *others++ = (worker + step) % workers;
        }
}

/* Prefers the worker's own memory nodes, unless the user has set a policy. */
static bool bind_memory(const bw_placement *placement, int worker)
{
    hwloc_topology_t topology = placement->topology;
    if (hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE) < 2)
        return false;
    hwloc_bitmap_t ignored = hwloc_bitmap_alloc();
    hwloc_membind_policy_t policy;
    bool is_default = ignored &&
                      !hwloc_get_membind(topology, ignored, &policy, HWLOC_MEMBIND_THREAD) &&
                      policy == HWLOC_MEMBIND_FIRSTTOUCH;
    hwloc_bitmap_free(ignored);
    return is_default && !hwloc_set_membind(topology, placement->shares[worker], HWLOC_MEMBIND_BIND,
                                            HWLOC_MEMBIND_THREAD);
}

bw_pin bw_placement_pin(const bw_placement *placement, int worker)
{
    hwloc_topology_t topology = placement->topology;
    hwloc_cpuset_t before = topology ? hwloc_bitmap_alloc() : NULL;
    if (before && !hwloc_get_cpubind(topology, before, HWLOC_CPUBIND_THREAD) &&
        !hwloc_set_cpubind(topology, placement->shares[worker], HWLOC_CPUBIND_THREAD))
        return (bw_pin){before, bind_memory(placement, worker)};
    hwloc_bitmap_free(before);
    return (bw_pin){NULL, false};
}

void bw_placement_unpin(const bw_placement *placement, bw_pin pin)
{
    if (pin.has_bound_memory)
        hwloc_set_membind(placement->topology, pin.cpus, HWLOC_MEMBIND_DEFAULT,
                          HWLOC_MEMBIND_THREAD);
    if (pin.cpus)
        hwloc_set_cpubind(placement->topology, pin.cpus, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(pin.cpus);
}
