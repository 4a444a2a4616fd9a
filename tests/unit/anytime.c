/* A paving that is refined coarse to fine, and what its summary claims. */
#include <math.h>

#include "tests/support/test.h"

#define DISC "variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 <= 1; end"

/* The opening ends after 2,500 eps-boxes, and these runs go well past that. */
TEST(the_order_changes_no_box)
{
    static const char *const ways[] = {"threads=1", "threads=3", "threads=2 batch=1",
                                       "threads=2 memory-limit=3M"};
    paving first = solve(DISC, "eps=3e-4 threads=1 search=dfs");
    assert_true(first.summary.boxes[BW_UNDECIDED] > 10000);
    for (size_t w = 0; w < BW_COUNT(ways); w++) {
        char options[100];
        snprintf(options, sizeof options, "eps=3e-4 %s", ways[w]);
        paving other = solve(DISC, options);
        assert_int_equal(other.summary.nodes, first.summary.nodes);
        assert_same_boxes(&first, &other);
        paving_free(&other);
    }
    paving_free(&first);
}

TEST(the_bounds_hold_the_volume_and_close_in)
{
    static const char *const stops[] = {"max-nodes=1", "max-nodes=100", "max-nodes=100000",
                                        "max-nodes=200000"};
    double gap = INFINITY;
    for (size_t i = 0; i < BW_COUNT(stops); i++) {
        char options[100];
        snprintf(options, sizeof options, "eps=1e-6 threads=1 %s", stops[i]);
        paving p = solve(DISC, options);
        const double *bounds = p.summary.volume_bounds;
        assert_true(bounds[0] < M_PI && M_PI < bounds[1] && bounds[1] - bounds[0] < gap);
        gap = bounds[1] - bounds[0];
        paving_free(&p);
    }
    assert_true(gap < 2e-4);
}

/* Only x moves the constraint, and y is a thousand times wider. */
TEST(large_boxes_are_split_where_that_tells_most)
{
    const char *model = "variables x in [0, 1]; y in [0, 1000]; constraints "
                        "sin(40*x) + 1e-7*y <= 0; end";
    paving by_slope = solve(model, "eps=1e-6 threads=1 search=bfs max-nodes=300"),
           by_width = solve(model, "eps=1e-6 threads=1 search=bfs max-nodes=300 split=largest");
    assert_true(by_slope.summary.volume[BW_PENDING] < 0.1 * by_width.summary.volume[BW_PENDING]);
    paving_free(&by_slope);
    paving_free(&by_width);
}

/* The slope of a step is 0, which must not hide y. */
TEST(a_jump_is_not_taken_for_flat)
{
    paving p = solve("variables x in [0, 1]; y in [0, 8]; constraints "
                     "sin(floor(y)) + 0.001*x <= 0.5; end",
                     "eps=1e-6 threads=1 search=bfs max-nodes=2000");
    assert_true(p.summary.volume[BW_PENDING] < 0.5);
    paving_free(&p);
}

RUN_TESTS(CASE(the_order_changes_no_box), CASE(the_bounds_hold_the_volume_and_close_in),
          CASE(large_boxes_are_split_where_that_tells_most), CASE(a_jump_is_not_taken_for_flat))
