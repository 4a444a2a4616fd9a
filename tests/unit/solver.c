/* Limits, stops, options and manners of the library. */
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>

#include "tests/support/test.h"

static void assert_stopped_with_the_torus_covered(const char *options, bw_reason reason,
                                                  bw_summary *summary)
{
    paving p = solve(TORUS, options);
    assert_int_equal(p.summary.status, BW_STOPPED);
    assert_int_equal(p.summary.reason, reason);
    const uint64_t *boxes = p.summary.boxes;
    assert_int_equal(p.count, boxes[BW_UNDECIDED] + boxes[BW_CERTIFIED] + boxes[BW_PENDING]);
    static const double points[][3] = {
        {2.5, 0, 0}, {0, -1.5, 0}, {-2, 0, 0.5}, {0, 2, -0.5}, {1.5, 2, 0}};
    for (size_t i = 0; i < BW_COUNT(points); i++)
        assert_true(count_holding(&p, BW_KIND_COUNT, points[i]));
    assert_true(p.summary.settled >= 0 && p.summary.settled < 1);
    *summary = p.summary;
    paving_free(&p);
}

TEST(limits_are_exact_and_lose_nothing)
{
    bw_summary summary;
    assert_stopped_with_the_torus_covered("threads=4 max-nodes=3001", BW_NODE_LIMIT, &summary);
    assert_int_equal(summary.nodes, 3001);
    assert_stopped_with_the_torus_covered("threads=4 max-boxes=777", BW_BOX_LIMIT, &summary);
    assert_int_equal(summary.boxes[BW_UNDECIDED] + summary.boxes[BW_CERTIFIED], 777);
    assert_stopped_with_the_torus_covered("threads=2 time-limit=0.05 eps=1e-9", BW_TIME_LIMIT,
                                          &summary);
}

TEST(a_limit_that_the_search_just_meets_is_no_stop)
{
    paving whole = solve(FLOWER, "eps=0.1");
    char options[100];
    snprintf(options, sizeof options, "eps=0.1 threads=1 max-nodes=%llu",
             (unsigned long long)whole.summary.nodes + 1);
    paving limited = solve(FLOWER, options);
    assert_int_equal(limited.summary.status, BW_COMPLETE);
    assert_int_equal(limited.summary.reason, BW_NO_REASON);
    paving_free(&whole);
    paving_free(&limited);
}

TEST(near_the_memory_limit_a_search_goes_deep_and_at_it_stops)
{
    paving p = solve(TORUS, "eps=0.05 search=bfs contract=hc4 threads=1 memory-limit=2M");
    assert_int_equal(p.summary.status, BW_COMPLETE);
    paving_free(&p);
    bw_summary summary;
    assert_stopped_with_the_torus_covered(
        "eps=1e-12 search=dfs contract=hc4 threads=1 max-nodes=100000 memory-limit=1K",
        BW_MEMORY_LIMIT, &summary);
}

static void stop_at_once(void *solver, const double *rows, size_t count)
{
    (void)rows, (void)count;
    bw_solver_stop(solver);
}

TEST(a_run_can_be_stopped_and_leaves_the_caller_as_it_was)
{
    cpu_set_t before, after;
    sched_getaffinity(0, sizeof before, &before);
    fesetround(FE_DOWNWARD);
    bw_model *model = parse(TORUS);
    bw_solver *solver = bw_solver_new(model, NULL, NULL);
    bw_solver_on_boxes(solver, stop_at_once, solver);
    assert_true(bw_solver_run(solver, NULL));
    volatile double one = 1, tiny = 1e-30;
    volatile bool is_still_downward = one - tiny < 1;
    fesetround(FE_TONEAREST);
    sched_getaffinity(0, sizeof after, &after);
    assert_true(is_still_downward && CPU_EQUAL(&before, &after));
    assert_int_equal(bw_solver_summary(solver)->reason, BW_SIGNAL);
    assert_false(bw_solver_run(solver, NULL));
    bw_solver_free(solver);
    bw_model_free(model);
}

TEST(bad_options_are_named)
{
    static const char *const cases[][3] = {
        {"eps", "0", "positive number"},   {"eps", "nan", "positive number"},
        {"eps", "0,1", "not '0,1'"},       {"threads", "1.5", "from 1 to"},
        {"threads", "-1", "from 1 to"},    {"search", "deep", "choose from auto, dfs"},
        {"contract", "hc4,", "has no ''"}, {"contract", "auto,hc4", "not both"},
        {"memory-limit", "3X", "a size"},  {"no-eliminate", "1", "no value"},
        {"eps", NULL, "needs a value"},    {"colour", "red", "unknown option"}};
    bw_options *options = bw_options_new();
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        bw_error error;
        assert_false(bw_options_set(options, cases[i][0], cases[i][1], &error));
        assert_int_equal(error.code, BW_BAD_INPUT);
        assert_non_null(strstr(error.message, cases[i][2]));
    }
    assert_true(bw_options_set(options, "memory-limit", "1.5GiB", NULL) &&
                bw_options_set(options, "max-boxes", "1e8", NULL));
    bw_options_free(options);
}

RUN_TESTS(CASE(limits_are_exact_and_lose_nothing),
          CASE(a_limit_that_the_search_just_meets_is_no_stop),
          CASE(near_the_memory_limit_a_search_goes_deep_and_at_it_stops),
          CASE(a_run_can_be_stopped_and_leaves_the_caller_as_it_was), CASE(bad_options_are_named))
