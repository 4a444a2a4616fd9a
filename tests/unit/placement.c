/* Workers on machines that we describe, and the limits of control groups that we make up. */
#include <omp.h>
#include <sched.h>

#include "parallel/machine/machine.h"
#include "parallel/machine/placement.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { MOST = 256 };

#define SERVER "package:2 [numa] l3:8 l2:8 core:1 pu:2"
/* Linux numbers the second threads of all cores after the first. */
#define SERVER_AS_LINUX_NUMBERS_IT SERVER "(indexes=2*128:1*2)"

static void assert_seats_divide(const bw_placement *p, hwloc_const_cpuset_t allowed)
{
    hwloc_cpuset_t all = hwloc_bitmap_alloc();
    for (int i = 0; i < p->workers; i++) {
        assert_false(hwloc_bitmap_iszero(p->seats[i].cpus));
        assert_false(hwloc_bitmap_intersects(all, p->seats[i].cpus));
        hwloc_bitmap_or(all, all, p->seats[i].cpus);
    }
    assert_true(hwloc_bitmap_isequal(all, allowed));
    hwloc_bitmap_free(all);
}

static int workers_on(const bw_placement *p, hwloc_obj_t part)
{
    int count = 0;
    for (int i = 0; i < p->workers; i++)
        count += hwloc_bitmap_intersects(p->seats[i].cpus, part->cpuset);
    return count;
}

/* If two workers share a core, no worker has more than one core. */
static void assert_whole_cores_first(const bw_placement *p)
{
    bool is_a_core_shared = false;
    int pairs = 0;
    for (hwloc_obj_t core = NULL;
         (core = hwloc_get_next_obj_by_type(p->topology, HWLOC_OBJ_CORE, core));) {
        const int count = workers_on(p, core);
        is_a_core_shared |= count > 1;
        pairs += count;
    }
    assert_true(!is_a_core_shared || pairs == p->workers);
}

static hwloc_obj_t first_cpu(const bw_placement *p, int worker)
{
    hwloc_obj_t cpu = hwloc_get_next_obj_inside_cpuset_by_type(p->topology, p->seats[worker].cpus,
                                                               HWLOC_OBJ_PU, NULL);
    assert_true(hwloc_obj_is_in_subtree(p->topology, cpu, p->seats[worker].home));
    return cpu;
}

static void assert_victims_once_and_nearest_first(const bw_placement *p)
{
    hwloc_obj_t cpus[MOST];
    for (int i = 0; i < p->workers; i++)
        cpus[i] = first_cpu(p, i);
    for (int thief = 0; thief < p->workers; thief++) {
        int victims[MOST], nearness = 1000;
        bool is_seen[MOST] = {false};
        is_seen[thief] = true;
        victims[p->workers - 1] = -1;
        bw_placement_neighbours(p, thief, victims);
        assert_int_equal(victims[p->workers - 1], -1);
        for (int i = 0; i < p->workers - 1; i++) {
            assert_in_range(victims[i], 0, p->workers - 1);
            assert_false(is_seen[victims[i]]);
            is_seen[victims[i]] = true;
            const int depth =
                hwloc_get_common_ancestor_obj(p->topology, cpus[thief], cpus[victims[i]])->depth;
            assert_true(depth <= nearness);
            nearness = depth;
        }
    }
}

static bw_placement place(const char *shape, const char *cpus, int workers)
{
    bw_placement p;
    bw_placement_init(&p, workers, &(bw_synthetic_machine){shape, cpus});
    assert_non_null(p.topology);
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    hwloc_bitmap_list_sscanf(allowed, cpus);
    assert_seats_divide(&p, allowed);
    assert_whole_cores_first(&p);
    assert_victims_once_and_nearest_first(&p);
    hwloc_bitmap_free(allowed);
    return p;
}

static void check(const char *shape, const char *cpus, int workers)
{
    bw_placement p = place(shape, cpus, workers);
    bw_placement_free(&p);
}

static void assert_seat(const bw_placement *p, int worker, const char *cpus)
{
    char text[64];
    hwloc_bitmap_list_snprintf(text, sizeof text, p->seats[worker].cpus);
    assert_string_equal(text, cpus);
}

TEST(two_sockets_of_64_cores_with_smt)
{
    const int counts[] = {2, 3, 5, 16, 17, 64, 100, 127, 128, 129, 200, 255, 256};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        bw_placement p = place(SERVER_AS_LINUX_NUMBERS_IT, "0-255", counts[i]);
        hwloc_obj_t socket = hwloc_get_obj_by_type(p.topology, HWLOC_OBJ_PACKAGE, 1);
        assert_int_equal(workers_on(&p, socket), counts[i] / 2);
        if (counts[i] == 128)
            assert_seat(&p, 5, "5,133");
        bw_placement_free(&p);
    }
}

TEST(thieves_of_one_socket_start_at_different_victims_in_the_other)
{
    bw_placement p = place(SERVER, "0-255", 256);
    bool is_first[MOST] = {false};
    for (int thief = 0; thief < 128; thief++) {
        int victims[MOST];
        bw_placement_neighbours(&p, thief, victims);
        assert_int_equal(victims[0], thief ^ 1);
        assert_true(victims[127] >= 128 && !is_first[victims[127]]);
        is_first[victims[127]] = true;
    }
    bw_placement_free(&p);
}

/* Eight cores with two threads and eight with one, as in a hybrid processor. */
TEST(uneven_cores_each_get_a_worker_before_any_gets_two)
{
    const char *shape = "l2:4 core:4 pu:2", *cpus = "0-16,18,20,22,24,26,28,30";
    for (int workers = 2; workers <= 24; workers++)
        check(shape, cpus, workers);
    bw_placement p = place(shape, cpus, 16);
    assert_seat(&p, 0, "0-1");
    assert_seat(&p, 15, "30");
    bw_placement_free(&p);
}

TEST(a_seat_that_straddles_caches_still_steals_nearest_first)
{
    /* The second cache has one allowed core and no worker of its own. */
    bw_placement p = place("l3:3 core:4 pu:1", "0-4,8-11", 3);
    assert_seat(&p, 1, "2-4");
    int victims[2];
    bw_placement_neighbours(&p, 1, victims);
    assert_int_equal(victims[0], 0);
    bw_placement_free(&p);
}

TEST(any_set_of_allowed_cpus_is_divided_well)
{
    const char *shapes[] = {"package:2 [numa] l3:2 core:4 pu:2", "package:2 core:4 pu:4",
                            "group:2 [numa] core:16 pu:1", "package:4 pu:8"};
    rng r = {11};
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    for (long round = rounds(60); round > 0; round--) {
        hwloc_bitmap_zero(allowed);
        for (int count = 2 + random_below(&r, 30); hwloc_bitmap_weight(allowed) < count;)
            hwloc_bitmap_set(allowed, (unsigned)random_below(&r, 32));
        char cpus[128];
        hwloc_bitmap_list_snprintf(cpus, sizeof cpus, allowed);
        check(shapes[round % 4], cpus, 2 + random_below(&r, hwloc_bitmap_weight(allowed) - 1));
    }
    hwloc_bitmap_free(allowed);
    check(SERVER_AS_LINUX_NUMBERS_IT, "60-69,188-191", 10); /* across the sockets */
}

TEST(a_crowd_is_not_pinned)
{
    bw_placement p;
    bw_placement_init(&p, 3, &(bw_synthetic_machine){SERVER, "4,200"});
    assert_null(p.topology);
    int others[2];
    bw_placement_neighbours(&p, 1, others);
    assert_true(others[0] == 2 && others[1] == 0);
    bw_placement_free(&p);
}

static int own_cpu_count(void)
{
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) ? -1 : CPU_COUNT(&set);
}

TEST(only_a_whole_team_is_pinned_and_only_for_a_while)
{
    const int cpus = own_cpu_count();
    bw_placement p;
    bw_placement_init(&p, 2, NULL);
    assert_null(bw_placement_pin(&p, 0).earlier_cpus);
    _Atomic int pinned = 0, released = 0;
#pragma omp parallel num_threads(2)
    {
        const bw_pin pin = bw_placement_pin(&p, omp_get_thread_num());
        pinned += own_cpu_count();
        bw_placement_unpin(&p, pin);
        released += own_cpu_count() == cpus;
    }
    /* With one CPU, or no /sys, neither thread is pinned. */
    assert_int_equal(pinned, p.topology ? cpus : 2 * cpus);
    assert_int_equal(released, 2);
    bw_placement_free(&p);
}

TEST(the_user_can_forbid_pinning)
{
    bw_placement p;
    setenv("OMP_PROC_BIND", "false", 1);
    bw_placement_init(&p, 2, NULL);
    unsetenv("OMP_PROC_BIND");
    assert_null(p.topology);
}

TEST(control_groups_limit_cpus_and_memory)
{
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup2") == 1.5); /* set on the parent */
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup2") == 900);
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup2-high") == 650);
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup1") == 3);
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup1") > 1e300);
    /* Listed as cpuacct,cpu, in a folder named cpu,cpuacct. */
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup1-turned") == 2);
    /* As in a container: mounted elsewhere, and from below the root. */
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup1-mounted") == 2.5);
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup1-mounted") == 700);
}

RUN_TESTS(CASE(two_sockets_of_64_cores_with_smt),
          CASE(thieves_of_one_socket_start_at_different_victims_in_the_other),
          CASE(uneven_cores_each_get_a_worker_before_any_gets_two),
          CASE(a_seat_that_straddles_caches_still_steals_nearest_first),
          CASE(any_set_of_allowed_cpus_is_divided_well), CASE(a_crowd_is_not_pinned),
          CASE(only_a_whole_team_is_pinned_and_only_for_a_while), CASE(the_user_can_forbid_pinning),
          CASE(control_groups_limit_cpus_and_memory))
