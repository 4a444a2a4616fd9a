#include "parallel/machine/placement.h"

#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* hwloc_distrib is not used: it weighs by CPUs, so where cores differ in their number of CPUs, it
 * puts two workers on one core and leaves another idle. Nor is the topology restricted to the
 * allowed CPUs: hwloc could then not give a thread back a wider binding. */

typedef struct {
    bw_placement *placement;
    hwloc_cpuset_t allowed;
    int seated;
} seating;

typedef struct {
    int cores, cpus;
} capacity;

static capacity capacity_of(hwloc_obj_t part, hwloc_const_cpuset_t allowed)
{
    if (!part->arity) {
        const int count = hwloc_bitmap_intersects(part->cpuset, allowed);
        return (capacity){count, count};
    }
    capacity sum = {0, 0};
    for (unsigned i = 0; i < part->arity; i++) {
        const capacity child = capacity_of(part->children[i], allowed);
        sum.cores += child.cores;
        sum.cpus += child.cpus;
    }
    if (part->type == HWLOC_OBJ_CORE)
        sum.cores = sum.cpus > 0;
    return sum;
}

static int in_proportion(int count, int some, int all)
{
    return all ? (count * some + all - 1) / all : 0;
}

/* How many of the workers go to `some` of `all`: one to each core, and only then to spare CPUs. */
static int workers_for(int workers, capacity some, capacity all)
{
    if (workers <= all.cores)
        return in_proportion(workers, some.cores, all.cores);
    return some.cores +
           in_proportion(workers - all.cores, some.cpus - some.cores, all.cpus - all.cores);
}

/* A part that gets no worker goes to the one before, so that the kernel can still move a worker
 * away from another process. Rounding up gives a worker to the first part that has a CPU. */
static bool seat(seating *s, hwloc_obj_t part, int workers)
{
    bw_seat *seats = s->placement->seats;
    if (!hwloc_bitmap_intersects(part->cpuset, s->allowed))
        return true;
    if (workers == 1)
        seats[s->seated++] = (bw_seat){part, hwloc_bitmap_alloc()};
    if (workers <= 1) {
        hwloc_cpuset_t cpus = seats[s->seated - 1].cpus;
        return cpus && !hwloc_bitmap_or(cpus, cpus, part->cpuset) &&
               !hwloc_bitmap_and(cpus, cpus, s->allowed);
    }
    capacity all = capacity_of(part, s->allowed), so_far = {0, 0};
    if (part->type == HWLOC_OBJ_CORE)
        all.cores = all.cpus; /* as its children count them */
    const int first = s->seated;
    for (unsigned i = 0; i < part->arity; i++) {
        const capacity child = capacity_of(part->children[i], s->allowed);
        so_far.cores += child.cores;
        so_far.cpus += child.cpus;
        if (!seat(s, part->children[i], first + workers_for(workers, so_far, all) - s->seated))
            return false;
    }
    return true;
}

static bool load(hwloc_topology_t topology, const bw_synthetic_machine *synthetic,
                 hwloc_cpuset_t allowed)
{
    if (synthetic)
        return !hwloc_topology_set_synthetic(topology, synthetic->shape) &&
               !hwloc_topology_load(topology) &&
               !hwloc_bitmap_list_sscanf(allowed, synthetic->allowed_cpus);
    return !hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING) &&
           !hwloc_topology_load(topology) &&
           !hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD);
}

static bool seat_all(bw_placement *placement, hwloc_cpuset_t allowed)
{
    hwloc_obj_t machine = hwloc_get_root_obj(placement->topology);
    /* With more workers than CPUs, the kernel balances them better than a fixed map does. */
    if (placement->workers > capacity_of(machine, allowed).cpus)
        return false;
    placement->seats = calloc((size_t)placement->workers, sizeof *placement->seats);
    return placement->seats && seat(&(seating){placement, allowed, 0}, machine, placement->workers);
}

/* OMP_PROC_BIND=false asks that nothing be bound, but OpenMP reports it like no setting at all. */
static bool has_user_chosen_binding(void)
{
    return omp_get_proc_bind() != omp_proc_bind_false || getenv("OMP_PROC_BIND");
}

/* Where it is not, as in a chroot without /sys, hwloc would say so on standard error. */
static bool is_topology_shown(void)
{
    char folder[64];
    snprintf(folder, sizeof folder, "/sys/devices/system/cpu/cpu%d/topology", sched_getcpu());
    return !access(folder, X_OK);
}

void bw_placement_init(bw_placement *placement, int workers, const bw_synthetic_machine *synthetic)
{
    *placement = (bw_placement){.workers = workers};
    if (workers == 1 || (!synthetic && (has_user_chosen_binding() || !is_topology_shown())))
        return;
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    if (!allowed || hwloc_topology_init(&placement->topology))
        placement->topology = NULL;
    else if (!load(placement->topology, synthetic, allowed) || !seat_all(placement, allowed))
        bw_placement_free(placement);
    hwloc_bitmap_free(allowed);
}

void bw_placement_free(bw_placement *placement)
{
    for (int i = 0; placement->seats && i < placement->workers; i++)
        hwloc_bitmap_free(placement->seats[i].cpus);
    free(placement->seats);
    if (placement->topology)
        hwloc_topology_destroy(placement->topology);
    *placement = (bw_placement){.workers = placement->workers};
}

/* The workers of a part of the machine are consecutive. */
typedef struct {
    int first, end;
} range;

static range widen(const bw_placement *placement, range r, hwloc_obj_t part)
{
    const bw_seat *seats = placement->seats;
    while (r.first > 0 && hwloc_bitmap_isincluded(seats[r.first - 1].home->cpuset, part->cpuset))
        r.first--;
    while (r.end < placement->workers &&
           hwloc_bitmap_isincluded(seats[r.end].home->cpuset, part->cpuset))
        r.end++;
    return r;
}

/* The workers in `outer` but not in `inner`. Each of `inner` starts at another, so that thieves
 * spread over their victims. */
static int *list_ring(int worker, range inner, range outer, int *others)
{
    const int size = outer.end - outer.first, count = size - (inner.end - inner.first);
    for (int i = 0; i < count; i++) {
        const int other = inner.end + (worker - inner.first + i) % count;
        *others++ = other < outer.end ? other : other - size;
    }
    return others;
}

void bw_placement_neighbours(const bw_placement *placement, int worker, int *others)
{
    range inner = {worker, worker + 1};
    hwloc_obj_t part = placement->seats ? placement->seats[worker].home : NULL;
    for (; part; part = part->parent) {
        const range outer = widen(placement, inner, part);
        others = list_ring(worker, inner, outer, others);
        inner = outer;
    }
    list_ring(worker, inner, (range){0, placement->workers}, others);
}

bw_pin bw_placement_pin(const bw_placement *placement, int worker)
{
    hwloc_topology_t topology = placement->topology;
    /* OpenMP may give fewer threads than were seated. They would crowd into one corner. */
    if (!topology || omp_get_num_threads() != placement->workers)
        return (bw_pin){NULL};
    hwloc_cpuset_t earlier = hwloc_bitmap_alloc();
    if (earlier && !hwloc_get_cpubind(topology, earlier, HWLOC_CPUBIND_THREAD) &&
        !hwloc_set_cpubind(topology, placement->seats[worker].cpus, HWLOC_CPUBIND_THREAD))
        return (bw_pin){earlier};
    hwloc_bitmap_free(earlier);
    return (bw_pin){NULL};
}

void bw_placement_unpin(const bw_placement *placement, bw_pin pin)
{
    if (pin.earlier_cpus)
        hwloc_set_cpubind(placement->topology, pin.earlier_cpus, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(pin.earlier_cpus);
}
