#include "mpi/neighbours.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#include <hwloc.h>
#include <mpi.h>

/* Leaves the binding alone if any step fails. */
static void take_share(hwloc_topology_t topology, hwloc_const_cpuset_t cpus, int place, int count)
{
    if (count == 1 || hwloc_topology_restrict(topology, cpus, 0))
        return;
    hwloc_obj_t root = hwloc_get_root_obj(topology);
    hwloc_cpuset_t *shares = calloc((size_t)count, sizeof(hwloc_cpuset_t));
    if (shares && !hwloc_distrib(topology, &root, 1, shares, (unsigned)count, INT_MAX, 0) &&
        shares[place])
        hwloc_set_cpubind(topology, shares[place], HWLOC_CPUBIND_THREAD);
    for (int i = 0; shares && i < count; i++)
        hwloc_bitmap_free(shares[i]);
    free(shares);
}

int share_machine(void)
{
    MPI_Comm machine, rivals;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    hwloc_topology_t topology;
    hwloc_cpuset_t cpus = hwloc_bitmap_alloc();
    const bool has_topology = !hwloc_topology_init(&topology);
    const bool is_known = has_topology && cpus && !hwloc_topology_load(topology) &&
                          !hwloc_get_cpubind(topology, cpus, HWLOC_CPUBIND_THREAD);
    /* Launchers give ranks equal or disjoint sets, so the first CPU tells which. */
    MPI_Comm_split(machine, is_known ? 1 + hwloc_bitmap_first(cpus) : 0, 0, &rivals);
    int neighbours, place, count;
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_rank(rivals, &place);
    MPI_Comm_size(rivals, &count);
    if (is_known)
        take_share(topology, cpus, place, count);
    MPI_Comm_free(&rivals);
    MPI_Comm_free(&machine);
    hwloc_bitmap_free(cpus);
    if (has_topology)
        hwloc_topology_destroy(topology);
    return neighbours;
}
