/* Many more workers than CPUs: the same boxes, exact limits, and samples that still spread. */
#include "api/solver/solver.h"
#include "parallel/coordinator/coordinator.h"
#include "parallel/samples/sample_store.h"
#include "tests/support/test.h"

TEST(a_paving_on_256_threads_has_the_same_boxes)
{
    paving two = solve(TORUS, "eps=0.1 threads=2"), many = solve(TORUS, "eps=0.1 threads=256");
    assert_true(many.count > 5000); /* past the opening, into work stealing */
    assert_int_equal(many.summary.nodes, two.summary.nodes);
    assert_same_boxes(&two, &many);
    paving_free(&two);
    paving_free(&many);
}

/* These are large enough for leases. */
TEST(limits_are_met_exactly)
{
    paving p = solve(TORUS, "search=dfs threads=3 max-nodes=100001");
    assert_true(p.summary.nodes == 100001 && p.summary.reason == BW_NODE_LIMIT);
    paving_free(&p);
    p = solve(FLOWER, "eps=1e-5 search=dfs threads=3 max-boxes=40001");
    assert_int_equal(p.count - p.summary.boxes[BW_PENDING], 40001);
    assert_int_equal(p.summary.reason, BW_BOX_LIMIT);
    paving_free(&p);
}

TEST(a_quota_is_spent_only_when_its_leases_are)
{
    enum { ALL = 50000 };
    bw_quota quota = {true, ALL, 0};
    int64_t sleepers = 0, own = 0;
    int count = 1, granted = 1;
    assert_int_equal(bw_quota_draw(&quota, &sleepers, 2, &count), BW_QUOTA_LASTS);
    assert_true(count == 1 && sleepers > 0);
    for (bw_quota_state expected = BW_QUOTA_ALL_LEASED; expected <= BW_QUOTA_SPENT; expected++) {
        bw_quota_state now;
        do {
            count = 7;
            now = bw_quota_draw(&quota, &own, 2, &count);
            granted += count;
        } while (now == BW_QUOTA_LASTS);
        assert_int_equal(now, expected);
        assert_int_equal(granted + sleepers, ALL);
        bw_quota_return(&quota, &sleepers);
    }
    assert_int_equal(granted, ALL);
}

TEST(a_narrow_view_finds_a_rich_heap_and_stays_with_it)
{
    enum { WORKERS = 100, RICH = 57, BOXES = 50 };
    const bw_shape shape = {0};
    bw_box box;
    bw_budget budget = {0, SIZE_MAX};
    bw_coordinator c;
    assert_true(bw_coordinator_init(&c, &shape, &budget, WORKERS, 1));
    bw_view view = bw_whole_view(WORKERS, 3);
    while (view.count == WORKERS)
        bw_view_turn(&view);
    for (int i = 1; i <= BOXES; i++)
        assert_true(bw_coordinator_give(&c, RICH, &(bw_ranked){i, &box}, 1));
    assert_true(bw_coordinator_pop_in_view(&c, &view).key == BOXES);
    for (int worker = 0; worker < WORKERS; worker++)
        assert_true(bw_coordinator_give(&c, worker, &(bw_ranked){0.5, &box}, 1));
    for (int i = BOXES - 1; i > 0; i--, bw_view_turn(&view))
        assert_true(bw_coordinator_pop_in_view(&c, &view).key == i);
    for (int i = 0; i < WORKERS; i++, bw_view_turn(&view))
        assert_true(bw_coordinator_pop_in_view(&c, &view).key == 0.5);
    assert_true(bw_coordinator_seems_empty(&c) && !bw_coordinator_pop_in_view(&c, &view).box);
    bw_coordinator_free(&c);
}

TEST(narrow_views_lose_no_box)
{
    static const char *const ways[] = {"eps=0.3 threads=12 search=dmdfs", "eps=0.1 threads=12"};
    bw_model *model = parse(TORUS);
    for (size_t i = 0; i < BW_COUNT(ways); i++) {
        bw_options *options = parse_options(ways[i]);
        bw_solver *solver = bw_solver_new(model, options, NULL);
        assert_non_null(solver);
        solver->run.search.idlers.is_crowded = false; /* as on a machine with a CPU for each */
        paving many = run_solver(solver, 3),
               one = solve_model(model, i ? "eps=0.1 threads=1" : "eps=0.3 threads=1");
        assert_same_boxes(&one, &many);
        paving_free(&one);
        paving_free(&many);
        bw_options_free(options);
    }
    bw_model_free(model);
}

TEST(a_sample_keeps_its_distance_from_those_that_the_kd_tree_lacks)
{
    static const struct {
        double at;
        bw_reception reception;
    } offers[] = {{0, BW_REPORTED}, {5, BW_REPORTED}, {5.5, BW_REFUSED},
                  {1, BW_REFUSED},  {3, BW_REPORTED}, {9, BW_REFUSED}}; /* the last for room */
    const bw_metric metric = {.count = 1, .stride = BW_ROW_STEP};
    bw_sample head = {.number = 0}, *samples[BW_COUNT(offers)];
    const bw_sample_store store = {.room = 3, .tree = {.metric = &metric}, .indexed = &head};
    for (size_t i = 0; i < BW_COUNT(offers); i++) {
        samples[i] = bw_allocate(1, sizeof(bw_sample) + sizeof(double));
        samples[i]->point[0] = offers[i].at;
        assert_int_equal(bw_sample_store_admit(&store, samples[i], 1), offers[i].reception);
    }
    assert_true(samples[4]->number == 3 && samples[4]->square == 4);
    for (size_t i = 0; i < BW_COUNT(offers); i++)
        free(samples[i]);
}

TEST(samples_spread_among_many_workers)
{
    static const char *const ways[] = {"", "search=dmdfs"};
    for (size_t i = 0; i < BW_COUNT(ways); i++) {
        char options[100];
        snprintf(options, sizeof options, "samples=1000 eps=1e-4 threads=24 %s", ways[i]);
        paving p = solve(FLOWER, options);
        assert_int_equal(p.count, 1000);
        assert_true(p.summary.spread > 0.042); /* a grid has 0.056, and random points 0.028 */
        paving_free(&p);
    }
}

RUN_TESTS(CASE(a_paving_on_256_threads_has_the_same_boxes), CASE(limits_are_met_exactly),
          CASE(a_quota_is_spent_only_when_its_leases_are),
          CASE(a_narrow_view_finds_a_rich_heap_and_stays_with_it), CASE(narrow_views_lose_no_box),
          CASE(a_sample_keeps_its_distance_from_those_that_the_kd_tree_lacks),
          CASE(samples_spread_among_many_workers))
