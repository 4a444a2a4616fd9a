/* Clusters of undecided boxes, and the guesses at their causes. */
#include <math.h>

#include "api/solver/causes.h"
#include "api/solver/solver.h"
#include "tests/support/test.h"

enum { COLUMNS = 5 };

static bw_cluster_table new_table(size_t capacity)
{
    return (bw_cluster_table){COLUMNS, capacity, .gap = 1e-9};
}

static void add(bw_cluster_table *table, double x, double to_x, double y, double to_y, bool is_wide)
{
    bw_table_add_box(table, (double[]){BW_UNDECIDED, x, to_x, y, to_y}, is_wide);
}

TEST(a_long_chain_is_one_cluster_in_a_small_table)
{
    bw_cluster_table table = new_table(16);
    add(&table, -5, -5, 0, 0, false);
    for (int i = 0; i < 10000; i++)
        add(&table, i, i + 1, -i - 1, -i, false);
    bw_table_merge(&table);
    assert_int_equal(bw_table_size(&table), 2);
    const double chain[] = {10000, 0, BW_UNDECIDED, 0, 10000, -10000, 0, BW_UNDECIDED, 0, 1, -1, 0};
    for (size_t i = 0; i < BW_COUNT(chain); i++)
        assert_true(bw_table_at(&table, 1)[i] == chain[i]);
    free(table.records.at);
}

TEST(a_full_table_keeps_its_largest_cluster)
{
    bw_cluster_table table = new_table(16);
    for (int i = 0; i < 1000; i++)
        add(&table, i < 3 ? 5000 : i, i < 3 ? 5000 : i, 0, 0, false);
    bw_table_merge(&table);
    assert_true(bw_table_size(&table) <= 16);
    assert_true(bw_table_at(&table, bw_table_size(&table) - 1)[BW_CLUSTER_BOXES] == 3);
    free(table.records.at);
}

TEST(far_boxes_do_not_close_around_the_origin)
{
    bw_cluster_table table = new_table(16);
    add(&table, 1e8, INFINITY, -INFINITY, INFINITY, true);
    add(&table, -INFINITY, -1e8, -INFINITY, INFINITY, true);
    add(&table, -1e8, 1e8, 1e8, INFINITY, true);
    add(&table, -1e8, 1e8, -INFINITY, -1e8, true);
    add(&table, 1, 1, 1, 1, false);
    bw_table_merge(&table);
    assert_int_equal(bw_table_size(&table), 5);
    free(table.records.at);
}

typedef struct {
    const char *cause, *constraints;
    double x[2], y[2];
    bool is_wide;
} example;

/* The boxes are given, so that this does not depend on what the search can prove. */
static const char *guess_of(const example *e)
{
    char text[200];
    snprintf(text, sizeof text, "variables x in [-1, oo]; y; constraints %s; end", e->constraints);
    bw_model *model = bw_model_parse("m", text, strlen(text), NULL);
    bw_options *options = parse_options("threads=1 no-presolve");
    bw_solver *solver = bw_solver_new(model, options, NULL);
    assert_non_null(solver);
    bw_cluster_table table = new_table(4);
    add(&table, e->x[0], e->x[1], e->y[0], e->y[1], e->is_wide);
    bw_guesser guesser;
    assert_true(bw_guesser_init(&guesser, &solver->run.problem, 1e-8, false));
    const bw_guess guess = bw_guess_cause(&guesser, bw_table_at(&table, 0));
    bw_guesser_free(&guesser);
    free(table.records.at);
    bw_solver_free(solver);
    bw_options_free(options);
    bw_model_free(model);
    return bw_obstacle_name(guess.cause);
}

TEST(each_cause_is_recognised)
{
    const double below = 1 - 4e-9, above = 1 + 4e-9;
    const example examples[] = {
        {"multiple-root", "x^2 - 2*x + 1 = 0; y = 0", {below, above}, .y = {0, 0}},
        {"multiple-root", "x^2 + y^2 = 2; x*y = 1", {below, above}, .y = {below, above}},
        {"multiple-root", "(x - 1)^3 = 0; y = 0", {1 - 1e-5, 1 + 1e-5}, {0, 0}, true},
        {"close-roots", "(x - 1)*(x - 1 - 1e-10) = 0; y = 0", {below, above}, .y = {0, 0}},
        {"dependent-equations", "x = y; x*y = 1; x + y = 2", {below, above}, .y = {below, above}},
        {"dependent-equations", "exp(x - y) = 1; x = y", {0, 5}, {0, 5}, true},
        {"edge", "x^3 = -1; y = 0", {-1, -below}, .y = {0, 0}},
        {"edge", "x^3 = 1; y = 0; x + y >= 1", {below, above}, .y = {0, 0}},
        {"edge", "sqrt(x - 1) = y; y = 0", {below, above}, .y = {0, 0}},
        {"pole", "1/(x - 1) - 1/(x - 1)^2 = y; y = 0", {below, above}, .y = {0, 0}},
        {"jump", "floor(x) + y = 0.5; y = 0", {below, above}, .y = {0, 0}},
        {"overflow", "exp(x) - 3*exp(x - 1) = y; y = 0", {710, 1000}, {0, 0}, true},
        {"overflow", "x*exp(-x) - exp(-x) = y; y = 0", {745, 1000}, {0, 0}, true},
        {"cancellation", "sqrt(x^2 + 1e18) - 1e9 = y; y = 0", {0, 9}, {0, 0}, true},
        {"cancellation", "sqrt(x^2 + 1) - x = y; y = 0", {1e8, 1e12}, {0, 0}, true},
        {"far", "x^2 - 3*x = y; y = 0", {1e200, INFINITY}, {0, 0}, true},
        {"far", "sin(x) = y; y = 0", {1e17, 1e30}, {0, 0}, true},
        {"interval-constant", "x^2 = [1, 1.1]; y = 0", {1, 1.05}, {0, 0}, true}};
    for (const example *e = examples; e < examples + BW_COUNT(examples); e++)
        if (strcmp(guess_of(e), e->cause) != 0)
            fail_msg("%s: %s, not %s", e->constraints, guess_of(e), e->cause);
}

TEST(each_cause_has_its_words)
{
    for (bw_obstacle o = 0; o <= BW_OBSTACLE_INTERVAL_CONSTANT; o++)
        assert_true(bw_obstacle_name(o) && bw_obstacle_text(o) && bw_obstacle_advice(o));
    assert_null(bw_obstacle_name(BW_OBSTACLE_INTERVAL_CONSTANT + 1));
}

RUN_TESTS(CASE(a_long_chain_is_one_cluster_in_a_small_table),
          CASE(a_full_table_keeps_its_largest_cluster),
          CASE(far_boxes_do_not_close_around_the_origin), CASE(each_cause_is_recognised),
          CASE(each_cause_has_its_words))
