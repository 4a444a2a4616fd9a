/* Workers on machines that we describe, and the limits of control groups that we make up. */
#include "parallel/placement.h"
#include "parallel/machine.h"
#include "tests/support/test.h"

TEST(workers_get_their_own_cores_and_steal_nearby_first)
{
    bw_placement placement;
    bw_placement_init(&placement, 8, "package:2 l3:2 core:2 pu:2");
    for (int i = 0; i < 8; i++)
        assert_true(hwloc_bitmap_first(placement.shares[i]) == 2 * i &&
                    hwloc_bitmap_weight(placement.shares[i]) == 2);
    int others[7];
    bw_placement_neighbours(&placement, 5, others);
    assert_memory_equal(others, ((int[]){4, 6, 7, 0, 1, 2, 3}), sizeof others);
    bw_placement_free(&placement);
}

TEST(a_crowd_is_not_pinned)
{
    bw_placement placement;
    bw_placement_init(&placement, 3, "core:2 pu:1");
    assert_null(placement.topology);
    int others[2];
    bw_placement_neighbours(&placement, 1, others);
    assert_true(others[0] == 2 && others[1] == 0);
    bw_placement_free(&placement);
}

TEST(control_groups_limit_cpus_and_memory)
{
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup2") == 1.5); /* set on the parent */
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup2") == 900);
    assert_true(bw_cgroup_cpu_quota("tests/fixtures/cgroup1") == 3);
    assert_true(bw_cgroup_free_memory("tests/fixtures/cgroup1") > 1e300);
}

RUN_TESTS(CASE(workers_get_their_own_cores_and_steal_nearby_first), CASE(a_crowd_is_not_pinned),
          CASE(control_groups_limit_cpus_and_memory))
