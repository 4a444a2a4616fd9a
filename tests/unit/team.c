/* The library in a process that forks, has OpenMP regions of its own, or cannot start threads. */
#include <omp.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "parallel/machine/team.h"
#include "tests/support/test.h"

static int threads_in_a_team_of(int wanted)
{
    _Atomic int count = 0;
#pragma omp parallel num_threads(bw_team_size(wanted))
    count++;
    return count;
}

/* LLVM's OpenMP needs no help, and ThreadSanitizer allows no threads in the child. */
#ifndef KMP_VERSION_MAJOR
TEST(a_child_process_can_start_a_team_after_its_parent_has)
{
    assert_int_equal(threads_in_a_team_of(3), 3);
    const pid_t child = fork();
    if (child == 0) {
        alarm(60); /* a hang becomes a failure */
        _exit(threads_in_a_team_of(3));
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status) && WEXITSTATUS(status) == 3);
    assert_int_equal(threads_in_a_team_of(3), 3);
}
#define FORK_CASE CASE(a_child_process_can_start_a_team_after_its_parent_has),
#else
#define FORK_CASE
#endif

TEST(inside_the_callers_region_a_team_is_as_large_as_openmp_allows)
{
    for (int levels = 2; levels > 0; levels--) {
        _Atomic int size = 0;
        omp_set_max_active_levels(levels);
#pragma omp parallel num_threads(2)
        size = bw_team_size(3);
        assert_int_equal(size, levels == 1 ? 1 : 3);
    }
}

TEST(where_no_thread_can_start_the_caller_works_alone)
{
    pthread_attr_t usual, huge;
    pthread_getattr_default_np(&usual);
    pthread_attr_init(&huge);
    pthread_attr_setstacksize(&huge, (size_t)1 << 60);
    assert_int_equal(pthread_setattr_default_np(&huge), 0);
    const int threads = threads_in_a_team_of(8);
    pthread_setattr_default_np(&usual);
    pthread_attr_destroy(&usual);
    pthread_attr_destroy(&huge);
    assert_int_equal(threads, 1);
}

RUN_TESTS(FORK_CASE CASE(inside_the_callers_region_a_team_is_as_large_as_openmp_allows),
          CASE(where_no_thread_can_start_the_caller_works_alone))
