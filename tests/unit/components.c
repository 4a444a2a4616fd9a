/* Clusters of boxes against brute force, and of models whose components are known. */
#include "parallel/clustering.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { MOST_VARIABLES = 4 };

static bool touch(const bw_box_tree *t, size_t i, size_t k, double period)
{
    for (const bw_box_axis *axis = t->axes; axis < t->axes + t->axis_count; axis++) {
        const double *a = t->rows + i * t->columns + axis->column,
                     *b = t->rows + k * t->columns + axis->column;
        bool meet = false;
        for (int turns = -1; turns <= 1; turns++)
            meet |= (!turns || !isnan(axis->seam[0])) && a[0] <= b[1] + turns * period &&
                    b[0] + turns * period <= a[1];
        if (!meet)
            return false;
    }
    return true;
}

/* Floods each cluster from its first box. Returns how many there are. */
static uint32_t check_by_brute_force(const bw_box_tree *t, double period)
{
    uint32_t *order = calloc(t->count, sizeof *order), count = 0;
    for (uint32_t i = 0; i < t->count; i++)
        order[i] = i;
    for (uint32_t done = 0, reached = 0; done < t->count; done++) {
        if (done == reached) {
            reached++;
            count++;
        }
        for (uint32_t k = reached; k < t->count; k++)
            if (touch(t, order[done], order[k], period)) {
                const uint32_t box = order[k];
                assert_int_equal(t->sets[box], t->sets[order[done]]);
                order[k] = order[reached];
                order[reached++] = box;
            }
    }
    free(order);
    return count;
}

/* On a grid, so that many meet only at a face or a corner, and about as dense as percolation needs.
 */
static void check_random_boxes(rng *r, uint32_t count, int threads)
{
    const size_t variables = 1 + (size_t)random_below(r, MOST_VARIABLES),
                 columns = 1 + 2 * variables;
    bw_box_axis axes[MOST_VARIABLES];
    bw_box_tree t = {calloc(count, columns * sizeof(double)), columns, count, .axes = axes};
    const size_t hidden = variables > 1 && !random_below(r, 3);
    const int period =
        1 + (int)(pow(count, 1.0 / (double)(variables - hidden)) * random_between(r, 0.5, 4));
    for (size_t v = hidden; v < variables; v++) {
        const bool is_periodic = random_below(r, 2);
        axes[t.axis_count++] =
            (bw_box_axis){1 + 2 * v, {is_periodic ? 0 : NAN, is_periodic ? (double)period : NAN}};
    }
    double sum = 0;
    for (size_t i = 0; i < count * variables; i++) {
        double *x = t.rows + i / variables * columns + 1 + 2 * (i % variables);
        x[0] = random_below(r, period + 1);
        x[1] = fmin(x[0] + random_below(r, random_below(r, 100) ? 3 : period), period);
        if (x[0] == 0 && x[1] < period && !random_below(r, 4) && i % variables >= hidden &&
            isnan(axes[i % variables - hidden].seam[0]))
            x[0] = -INFINITY;
        sum += x[1];
    }
    assert_true(bw_box_tree_init(&t));
    bw_cluster_boxes(&t, threads);
    const uint32_t sets = bw_box_tree_number(&t);
    assert_int_equal(sets, check_by_brute_force(&t, period));
    for (size_t i = 0; i < count; i++) {
        uint32_t set;
        assert_true(bw_box_tree_locate(&t, t.rows + i * columns, &set) && set == t.sets[i]);
        for (size_t v = 0; v < variables; v++)
            sum -= t.rows[i * columns + 2 + 2 * v];
    }
    assert_true(sum == 0);
    bw_box_tree_free(&t);
    free(t.rows);
}

TEST(random_boxes_are_clustered_as_by_brute_force)
{
    rng r = {1};
    for (int round = 0; round < rounds(200); round++)
        check_random_boxes(&r, 1 + (uint32_t)random_below(&r, 400), 1);
    for (int round = 0; round < rounds(6); round++)
        check_random_boxes(&r, 2100, 3);
}

TEST(a_row_between_two_sets_is_in_neither)
{
    double rows[] = {0, 0, 1, 0, 2, 3};
    bw_box_tree t = {rows, 3, 2, &(bw_box_axis){1, {NAN, NAN}}, .axis_count = 1};
    assert_true(bw_box_tree_init(&t));
    bw_cluster_boxes(&t, 1);
    uint32_t set = bw_box_tree_number(&t);
    assert_false(bw_box_tree_locate(&t, (double[]){0, 1, 2}, &set));
    assert_false(bw_box_tree_locate(&t, (double[]){0, 1.25, 1.75}, &set));
    bw_box_tree_free(&t);
}

static void assert_components(const char *text, const char *settings, size_t count, size_t at_least)
{
    bw_model *model = parse(text);
    bw_options *options = parse_options(settings);
    assert_true(bw_options_set(options, "components", NULL, NULL));
    bw_solver *solver = bw_solver_new(model, options, NULL);
    assert_true(solver && bw_solver_run(solver, NULL));
    const bw_components *found = bw_solver_components(solver);
    if (found->count != count || found->at_least != at_least)
        fail_msg("%s: %zu clusters, %zu proved", text, found->count, found->at_least);
    const size_t columns = 1 + 2 * bw_model_variable_count(bw_solver_model(solver));
    for (size_t i = 0; i < found->row_count; i++) {
        const double *row = found->rows + i * columns,
                     *hull = found->clusters[found->cluster_of[i]].hull;
        for (size_t k = 1; k < columns; k += 2)
            assert_true(hull[k] <= row[k] && row[k + 1] <= hull[k + 1]);
    }
    bw_solver_free(solver);
    bw_options_free(options);
    bw_model_free(model);
}

TEST(known_components_are_found)
{
    static const struct {
        const char *text, *options;
        size_t count, at_least;
    } cases[] = {
        {"variables a in [-pi, pi]; constraints cos(a) <= -0.5; end", "", 2, 2},
        {"variables a periodic in [-pi, pi]; constraints cos(a) <= -0.5; end", "", 1, 1},
        {"variables a periodic in [0, 2*pi]; constraints sin(a) = 0; end", "", 2, 2},
        {"variables a[2] periodic in [0, 0.1]; constraints (a(1) - 0.05)*(a(2) - 0.05) >= 0.002; "
         "end",
         "", 1, 1},
        {"variables x; y; constraints x*y = 1; x^2 + y^2 <= 9; end", "eps=0.1", 2, 2},
        {"variables x; y; constraints x*y = 1; x^2 + y^2 <= 9; end", "eps=0.1 contract=hc4", 2, 2},
        {"variables x in [-oo, oo]; constraints x^2 >= 1; end", "", 2, 2},
        {"variables x in [0, 1]; y in [-2, 2]; constraints y^2 >= 1 + x; end", "eps=0.1 vars=x", 1,
         1},
        {"variables x in [0, 9]; minimize x; constraints x <= 1 or x in [3, 4] or x = 7; end", "",
         3, 3},
        {"variables n integer in [1, 5]; x in [0, 1]; constraints x <= n; end", "", 5, 5},
        {"variables n integer in [1, 5]; x in [0, 2]; constraints x^2 = 2; end", "", 5, 5},
        {"variables d in {0.1, 0.2, 0.7}; x in [0, 1]; constraints x >= d; end", "", 3, 3},
        {"variables n integer in [0, oo]; constraints n >= 3; end", "", 1, 1},
        {"variables x in [0, 1]; constraints x^2 = 2; end", "", 0, 0},
        {"variables x in [0, 9]; constraints sin(x) = 1; end", "eps=1e-3", 2, 0},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++)
        assert_components(cases[i].text, cases[i].options, cases[i].count, cases[i].at_least);
}

/* Discs, or their circles, on some points of a grid. */
TEST(random_discs_are_counted)
{
    rng r = {2};
    for (int round = 0; round < rounds(12); round++) {
        char text[2000] = "variables x in [-1, 3]; y in [-1, 3]; constraints ";
        size_t count = 0;
        for (int place = 0; place < 9; place++)
            if (random_below(&r, 2) || place == 8)
                snprintf(text + strlen(text), sizeof text - strlen(text),
                         "%s(x - %d)^2 + (y - %d)^2 %s %.3f^2", count++ ? " or " : "", place / 3,
                         place % 3,
                         random_below(&r, 2) ? "=" : "<=", random_between(&r, 0.01, 0.4));
        snprintf(text + strlen(text), sizeof text - strlen(text), "; end");
        assert_components(text, "eps=0.05", count, count);
    }
}

RUN_TESTS(CASE(random_boxes_are_clustered_as_by_brute_force),
          CASE(a_row_between_two_sets_is_in_neither), CASE(known_components_are_found),
          CASE(random_discs_are_counted))
