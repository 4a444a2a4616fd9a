/* The default sampler: its index, its labels, and what its summary claims. */
#include "core/local/step.h"
#include "strategies/sample/kd_tree.h"
#include "tests/support/formula.h"
#include "tests/support/labels.h"
#include "tests/support/probe.h"

static double square_between(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

DECLARE_EMULATED(bw_block_scan);

/* Small integers, so that each square is exact in either precision. */
TEST(every_instruction_set_scans_a_block_alike)
{
    enum { COORDINATES = 5, LIMIT = 60 };
    alignas(BW_CACHE_LINE) double block[COORDINATES * BW_BLOCK], squares[BW_BLOCK];
    alignas(BW_CACHE_LINE) float floats[COORDINATES * BW_BLOCK], rough[BW_BLOCK];
    rng r = {20};
    for (int k = 0; kernel_at(k); k++) {
        double point[COORDINATES], wanted[BW_BLOCK] = {0};
        float rough_point[COORDINATES];
        for (int i = 0; i < COORDINATES; i++)
            point[i] = rough_point[i] = (float)random_below(&r, 9);
        for (int i = 0; i < COORDINATES * BW_BLOCK; i++) {
            block[i] = floats[i] = (float)random_below(&r, 9);
            wanted[i % BW_BLOCK] += pow(block[i] - point[i / BW_BLOCK], 2);
        }
        const bw_block_scan *scan = TABLE_BESIDE(kernel_at(k), bw_block_scan);
        const bw_lanes near = scan->find_near(block, COORDINATES, point, LIMIT, squares);
        assert_true(near ==
                    scan->find_near_roughly(floats, COORDINATES, rough_point, LIMIT, rough));
        for (int i = 0; i < BW_BLOCK; i++)
            assert_true(squares[i] == wanted[i] && rough[i] == wanted[i] &&
                        (near >> i & 1) == (wanted[i] < LIMIT));
    }
}

TEST(the_kd_tree_finds_what_a_scan_finds)
{
    enum { POINTS = 700, STRIDE = 16, WANTED = 5 };
    rng r = {21};
    double *points = bw_allocate((size_t)(POINTS + 1) * STRIDE, sizeof(double)),
           *query = points + (size_t)POINTS * STRIDE;
    for (int k = 0; kernel_at(k); k++) {
        const bw_metric metric = {.count = 1 + 5 * (size_t)k, .stride = STRIDE};
        bw_budget budget = {.limit = SIZE_MAX / 2};
        bw_kd_tree tree = {kernel_at(k), &metric, .budget = &budget};
        for (size_t i = 0; i < POINTS; i++) {
            for (size_t v = 0; v < metric.count; v++) { /* with many ties */
                points[i * STRIDE + v] = random_below(&r, 9);
                query[v] = random_below(&r, 19) * 0.5;
            }
            assert_true(bw_kd_tree_add(&tree, points + i * STRIDE));
            bw_near near;
            bw_kd_tree_search(&tree, query, WANTED, SIZE_MAX, &near);
            int nearer = 0;
            for (size_t j = 0; j <= i; j++)
                nearer += square_between(points + j * STRIDE, query, metric.count) <
                          near.squares[near.count - 1];
            assert_true(near.count == (i < WANTED ? (int)i + 1 : WANTED) && nearer < near.count);
            assert_true(square_between(near.points[0], query, metric.count) == near.squares[0]);
        }
        bw_kd_tree_free(&tree);
    }
    free(points);
}

/* Clusters that floats cannot tell apart, at sizes that floats cannot hold. */
TEST(the_kd_tree_is_not_misled_by_its_floats)
{
    enum { POINTS = 300, STRIDE = 8 };
    static const double centres[] = {0, 1, -1e6, 1e40}, radii[] = {1e-25, 1e-9, 1e-3, 1, 1e30};
    rng r = {23};
    double *points = bw_allocate((size_t)POINTS * STRIDE, sizeof(double));
    for (int k = 0; kernel_at(k); k++) {
        const bw_metric metric = {.count = 3, .stride = STRIDE};
        bw_budget budget = {.limit = SIZE_MAX / 2};
        bw_kd_tree tree = {kernel_at(k), &metric, .budget = &budget};
        for (double *point = points; point < points + (size_t)POINTS * STRIDE; point += STRIDE) {
            const double centre = centres[random_below(&r, BW_COUNT(centres))],
                         radius = radii[random_below(&r, BW_COUNT(radii))];
            for (size_t v = 0; v < metric.count; v++)
                point[v] = centre + radius * random_below(&r, 1000) / 1000;
            double least = INFINITY;
            for (const double *other = points; other < point; other += STRIDE)
                least = fmin(least, square_between(point, other, metric.count));
            bw_near near;
            bw_kd_tree_search(&tree, point, 1, SIZE_MAX, &near);
            assert_int_equal(near.count, point > points);
            assert_true(!near.count || (near.squares[0] >= 0.999 * least &&
                                        square_between(point, near.points[0], 3) <= 1.001 * least));
            assert_true(bw_kd_tree_add(&tree, point));
        }
        bw_kd_tree_free(&tree);
    }
    free(points);
}

/* One more row, which always holds, sends the same problem to the active-set method. */
TEST(clipping_finds_the_same_step_as_the_active_sets)
{
    enum { VARIABLES = 12, ROWS = 3, ROUNDS = 200 };
    rng r = {24};
    bw_stepper s;
    assert_true(bw_stepper_init(&s, kernel_at(0)->isa, VARIABLES, ROWS + 1));
    int clipped = 0;
    for (int round = 0; round < ROUNDS; round++) {
        bw_coefficient factors[ROWS][VARIABLES];
        bw_linear_row rows[ROWS + 1];
        double wanted[VARIABLES], found[VARIABLES];
        const size_t count = 1 + (size_t)round % ROWS;
        for (uint32_t v = 0; v < VARIABLES; v++) {
            s.step[v] = wanted[v] = random_below(&r, 100) / 50.0 - 1;
            s.lo[v] = -random_below(&r, 10) / 5.0;
            s.hi[v] = random_below(&r, 10) / 5.0;
            for (size_t i = 0; i < count; i++)
                factors[i][v] = (bw_coefficient){v, random_below(&r, 100) / 50.0 - 1};
        }
        for (size_t i = 0; i < count; i++)
            rows[i] =
                (bw_linear_row){factors[i], factors[i] + VARIABLES, 0.5, 0.5, .tolerance = 1e-14};
        rows[count] = (bw_linear_row){factors[0], factors[0], -1, 1, .tolerance = 0};
        if (!bw_clip_step(&s, rows, count)) {
            assert_memory_equal(s.step, wanted, sizeof wanted);
            continue;
        }
        clipped++;
        memcpy(found, s.step, sizeof found);
        memcpy(s.step, wanted, sizeof wanted);
        assert_true(bw_find_step(&s, rows, count + 1));
        assert_true(square_between(found, s.step, VARIABLES) < 1e-18);
    }
    assert_true(clipped > ROUNDS * 3 / 4);
    bw_stepper_free(&s);
}

static double distance_to_samples(const paving *p, const double *point, const double *weights)
{
    double least = INFINITY;
    for (size_t i = 0; i < p->count; i++) {
        double sum = 0;
        for (size_t v = 0; v < p->variables; v++)
            /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): each variable has a weight */
            sum += pow(weights[v] * fmax(fmax(row_at(p, i)[1 + 2 * v] - point[v],
                                              point[v] - row_at(p, i)[2 + 2 * v]),
                                         0),
                       2);
        least = fmin(least, sqrt(sum));
    }
    return least;
}

static void check_labels(const formula *f, const bw_model *model, const paving *p)
{
    for (size_t i = 0; i < p->count; i++) {
        const double *row = row_at(p, i), corner[3] = {row[1], row[4], row[5]};
        assert_true(row[2] - row[1] <= 1e-6 && row[4] - row[3] <= 1e-6 && row[6] - row[5] <= 1e-6);
        if (row[0] == BW_INNER ? formula_holds(f, corner) == NO
                               : row[0] == BW_CERTIFIED && !label_holds(model, "", row))
            fail_msg("[%a, %a] [%a, %a] [%a, %a] of %s", row[1], row[2], row[3], row[4], row[5],
                     row[6], model->source);
    }
}

TEST(samples_are_proved_and_no_solution_is_beyond_their_reach)
{
    static const char *const ways[] = {"",          "vars=z,x",     "scale",
                                       "threads=3", "search=dmdfs", "search=dfs"};
    rng r = {22};
    for (int round = rounds(240); round--;) {
        formula f;
        char text[17000], how[100];
        random_formula(&r, &f, 1 + random_below(&r, 3), true);
        snprintf(text, sizeof text, "%s constraints %s end", random_declarations(&r), f.text);
        snprintf(how, sizeof how, "samples=%d max-nodes=3000 threads=1 %s",
                 1 + random_below(&r, 25), ways[round % 6]);
        bw_model *model = parse(text);
        paving p = solve_model(model, how);
        double weights[3] = {1, round % 6 != 1, 1};
        for (size_t v = 0; v < 3 && round % 6 == 2; v++)
            weights[v] = 1 / bw_width(model->variables.at[v].domain);
        for (int trial = 0; trial < 60; trial++) {
            double x[3];
            random_domain_point(&r, model, NULL, x);
            if (formula_holds(&f, x) == YES &&
                (p.summary.status == BW_INFEASIBLE ||
                 distance_to_samples(&p, x, weights) > p.summary.reach))
                fail_msg("(%a, %a, %a) of %s with %s", x[0], x[1], x[2], text, how);
        }
        check_labels(&f, model, &p);
        paving_free(&p);
        bw_model_free(model);
        formula_free(&f);
    }
}

#define SPHERE "variables x[30] in [-2, 2]; constraints x'*x = 1; end"

TEST(a_sphere_in_many_dimensions_is_spread_and_one_seed_repeats)
{
    paving p = solve(SPHERE, "samples=100 threads=1"),
           same = solve(SPHERE, "samples=100 threads=1 seed=0"),
           other = solve(SPHERE, "samples=100 threads=1 seed=7"),
           shared = solve(SPHERE, "samples=100 threads=4");
    assert_true(p.summary.boxes[BW_CERTIFIED] == 100 && shared.summary.boxes[BW_CERTIFIED] == 100);
    assert_true(p.summary.spread > 1.2 && shared.summary.spread > 1.2);
    assert_memory_equal(p.numbers.at, same.numbers.at, p.numbers.count * sizeof(double));
    assert_memory_not_equal(p.numbers.at, other.numbers.at, p.numbers.count * sizeof(double));
    paving_free(&p);
    paving_free(&same);
    paving_free(&other);
    paving_free(&shared);
}

TEST(a_component_a_million_times_smaller_is_found_early)
{
    static const char *const forms[] = {"(x'*x - 1)*(far - 1e-12) = 0", "x'*x = 1 or far = 1e-12",
                                        "min(x'*x - 1, far - 1e-12) <= 0"};
    for (size_t i = 0; i < 2 * BW_COUNT(forms); i++) {
        char text[200];
        snprintf(
            text, sizeof text,
            "variables x[%d] in [-9, 9]; constraints far = sum(i = 1:%d, (x(i) - 3)^2); %s; end",
            i % 2 ? 10 : 2, i % 2 ? 10 : 2, forms[i / 2]);
        paving p = solve(text, "samples=20 threads=1");
        size_t small = 0;
        for (size_t k = 0; k < p.count; k++)
            small += row_at(&p, k)[1] > 2;
        assert_true(small == 1 && p.count == 20);
        paving_free(&p);
    }
}

TEST(sets_with_few_separate_solutions_say_so)
{
    static const struct {
        const char *model, *options;
        size_t count;
    } cases[] = {
        {"x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 0 or (x - 1)^2 + y^2 = 0", "", 2},
        {"n[3] integer in [0, 2]; constraints n(1) + n(2) + n(3) = 2", "threads=3", 6},
        {"k integer in [1, 3]; x[3] in [-5, 5]; constraints x'*x = k", "vars=k", 3},
        {"x in [-5, 5]; y in [-5, 5]; constraints x^2 = 2; y^2 = 3", "vars=y", 2},
        {"x[8] in [-2, 2]; constraints x'*x = 1; x(1) + x(2) >= 1.5", "", 0}};
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[200], how[100];
        snprintf(text, sizeof text, "variables %s; end", cases[i].model);
        snprintf(how, sizeof how, "samples=50 %s", cases[i].options);
        paving p = solve(text, how);
        assert_int_equal(p.count, cases[i].count);
        assert_int_equal(p.summary.status, p.count ? BW_COMPLETE : BW_INFEASIBLE);
        assert_true(p.summary.reach < 1e-5);
        paving_free(&p);
    }
}

TEST(unbounded_sets_and_dependent_equations_are_sampled_too)
{
    paving p = solve("variables x; y; constraints y = 2*x + 1; end", "samples=30");
    assert_true(p.summary.boxes[BW_CERTIFIED] == 30 && isinf(p.summary.reach));
    paving_free(&p);
    p = solve("variables x[8] in [-2, 2]; constraints x'*x = 1; 3*(x'*x) = 3; end", "samples=30");
    assert_true(p.count == 30 && p.summary.spread > 0.9);
    paving_free(&p);
}

TEST(a_domain_that_is_one_decimal_does_not_swamp_the_scale)
{
    paving p = solve("variables x in [-1, 1]; y in [0.1, 0.1]; constraints x^2 <= y; end",
                     "samples=20 scale max-nodes=100000");
    assert_int_equal(p.count, 20);
    paving_free(&p);
}

/* Few draws reach this curve, and its boxes are hard to refute. A sampler that waits on them takes
 * 1,000 nodes a sample, for a spread of 0.07. */
TEST(a_spatial_arm_is_sampled_by_draws)
{
    bw_model *model = bw_model_load("examples/arm7.mbx", NULL);
    assert_non_null(model);
    paving p = solve_model(model, "samples=600 threads=1");
    assert_int_equal(p.count, 600);
    assert_true(p.summary.nodes < 600 * 400 && p.summary.spread > 0.08);
    paving_free(&p);
    bw_model_free(model);
}

RUN_TESTS(CASE(every_instruction_set_scans_a_block_alike),
          CASE(the_kd_tree_finds_what_a_scan_finds), CASE(the_kd_tree_is_not_misled_by_its_floats),
          CASE(clipping_finds_the_same_step_as_the_active_sets),
          CASE(samples_are_proved_and_no_solution_is_beyond_their_reach),
          CASE(a_sphere_in_many_dimensions_is_spread_and_one_seed_repeats),
          CASE(a_component_a_million_times_smaller_is_found_early),
          CASE(sets_with_few_separate_solutions_say_so),
          CASE(unbounded_sets_and_dependent_equations_are_sampled_too),
          CASE(a_domain_that_is_one_decimal_does_not_swamp_the_scale),
          CASE(a_spatial_arm_is_sampled_by_draws))
