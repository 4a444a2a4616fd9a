/* Models on which the differential test once found a fault, in the solver or in the checker. */
#include "core/verify/checker.h"
#include "tests/support/test.h"

TEST(a_multi_split_keeps_an_alternative_that_is_a_point_on_the_end_of_a_piece)
{
    static const char *const splits[] = {"split=auto", "split=multi", "split=multi-holes"};
    for (size_t i = 0; i < BW_COUNT(splits); i++) {
        paving p = solve(
            "variables x in [-1, 1]; constraints x = 0 or x < 0 or x > 0.5; x + 2*x + x = 0 end",
            splits[i]);
        assert_true(count_holding(&p, BW_KIND_COUNT, (double[]){0}));
        paving_free(&p);
    }
}

TEST(an_alternative_is_not_judged_at_a_point_between_two_values)
{
    static const char *const domains[] = {"in {-2, 2}", "integer in [-2, 2]"};
    for (size_t i = 0; i < BW_COUNT(domains); i++) {
        char text[200];
        snprintf(text, sizeof text,
                 "variables n %s; y in [0, 1]; constraints n - 1e-50 = 2 - 1e-50; "
                 "n <= #3fffffffffffffff or y <= 0.5 end",
                 domains[i]);
        paving p = solve(text, "threads=1");
        assert_true(count_holding(&p, BW_INNER, (double[]){2, 0.25}));
        assert_false(count_holding(&p, BW_INNER, (double[]){2, 0.75}));
        paving_free(&p);
    }
}

TEST(a_sampling_ends_when_its_last_boxes_lie_beside_samples)
{
    paving p = solve("variables x in [0, 1]; n integer in [0, 1]; constraints x >= 0 end",
                     "samples=5 eps=2 threads=1");
    assert_int_equal(p.summary.status, BW_COMPLETE);
    paving_free(&p);
}

TEST(a_sampling_ends_when_its_last_boxes_lie_beyond_the_doubles)
{
    paving p = solve("variables x in [-1, 1.3]; y in [-oo, -1]; z in [0, 1.8]; constraints "
                     "z + x + x = 4.4; 0.75 + y^6 + y = 0.75; end",
                     "samples=4 threads=1");
    assert_int_equal(p.summary.status, BW_COMPLETE);
    paving_free(&p);
}

TEST(no_solution_is_proved_at_infinity)
{
    paving p = solve("variables x in [-oo, -#7fefffffffffffff]; y in [1, 2]; minimize y; "
                     "constraints tan(x) < 0.001; end",
                     "threads=1 max-nodes=50");
    assert_true(p.count > 0);
    for (size_t i = 0; i < p.count; i++)
        assert_true(row_at(&p, i)[2] >= -DBL_MAX);
    paving_free(&p);
}

TEST(the_checker_tells_true_labels_from_false_ones_an_ulp_away)
{
    static const struct {
        const char *constraints;
        double true_row[5], false_row[5];
    } cases[] = {
        {"floor(-x) != -0.5; floor(y) != 2",
         {BW_INNER, -3, 1, 0, 0x1.fffffffffffffp0},
         {BW_INNER, -3, 1, 0, 2}},
        {"floor(x) < x or x > -0.5 or x = -1 or x != -2",
         {BW_INNER, -0x1.fffffffffffffp0, 0, 0, 1},
         {BW_INNER, -2, 0, 0, 1}},
        {"abs(atan2(y + x/8, x)) >= 2", {BW_INNER, -2, -1, -1, 1}, {BW_INNER, -2, -0.25, -1, 1}},
        {"x^2 + x = 3.75; x^3 + y = 3.375",
         {BW_CERTIFIED, 1.49, 1.51, -1e-200, 1e-200},
         {BW_CERTIFIED, 1.49, 1.51, 1e-201, 1e-200}},
        {"(x^2)^1.5 + y = 0.1; y + x = 0.1",
         {BW_CERTIFIED, -1e-9, 1e-9, 0.09, 0.11},
         {BW_CERTIFIED, 1e-10, 1e-9, 0.09, 0.11}},
        {"chi(x, 1.5, y) != 1", {BW_INNER, -1, 1, 0, 0.5}, {BW_INNER, -1, 0x1p-1074, 0, 1}},
        {"ceil(cosh(x)) >= 2", {BW_INNER, 0x1p-1074, 1, 0, 1}, {BW_INNER, 0, 1, 0, 1}},
        {"x^2 + x = 0.3125",
         {BW_CERTIFIED, 0.2, 0.25, 0, 1},
         {BW_CERTIFIED, 0.2, 0x1.fffffffffffffp-3, 0, 1}},
        {"x^2 + x = 0; x*y >= 1",
         {BW_CERTIFIED, -1.1, -0.9, -1, 0},
         {BW_CERTIFIED, -1.1, -0.9, -0x1.fffffffffffffp-1, 0}},
        {"tanh(x) + x = 1001", {BW_CERTIFIED, 1000, 1001, 0, 1}, {BW_CERTIFIED, 999, 1000, 0, 1}},
        {"floor(x*y) != 0 or x*y >= 0; x*y != 3",
         {BW_INNER, -1, 1, 1, 2},
         {BW_INNER, -1, 1.5, 1, 2}},
        {"floor(x + y) != 0 or x + y > 0", {BW_INNER, 0.5, 1, 0, 1}, {BW_INNER, -0.5, 1, 0, 1}},
        {"x^9 + x = [#31f87a22e71b8949, #31f87a22e71b894a]; y^3 + y = 1",
         {BW_CERTIFIED, 0x1.87a22e71b8948p-224, 0x1.87a22e71b894ap-224, 0.6, 0.7},
         {BW_CERTIFIED, 0x1.87a22e71b8949p-224, 0x1.87a22e71b894ap-224, 0.6, 0.7}},
        {"cos(exp(x)*y) >= 0.5", {BW_INNER, -5e8, -4e8, -1, 0}, {BW_INNER, -5e8, 1, -1, 0}},
        {"floor(-1/x) < 0; sign(y/x^2) > 0",
         {BW_INNER, 1, INFINITY, 1, 2},
         {BW_INNER, 1, INFINITY, 0, 2}},
        {"tan(x*y) = -1.158; 3*x + y = 6.5",
         {BW_CERTIFIED, 2.57, 2.71, -1.63, -1.22},
         {BW_CERTIFIED, 2.2, 2.71, -1.63, -0.1}},
        {"sinc(asinh(cos(x))) <= 0.99",
         {BW_INNER, -0x1.7ab1ef7a2af07p49, -0x1.7ab1ef7a2af06p49, 0, 1},
         {BW_INNER, -0x1.7ab1ef7a2af0cp49, -0x1.7ab1ef7a2af0bp49, 0, 1}},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x; y; constraints %s end", cases[i].constraints);
        bw_model *model = parse(text);
        bw_checker checker;
        assert_true(bw_checker_init(&checker, model));
        if (!bw_check_label(&checker, cases[i].true_row) ||
            bw_check_label(&checker, cases[i].false_row))
            fail_msg("%s", text);
        bw_checker_free(&checker);
        bw_model_free(model);
    }
}

RUN_TESTS(CASE(a_multi_split_keeps_an_alternative_that_is_a_point_on_the_end_of_a_piece),
          CASE(an_alternative_is_not_judged_at_a_point_between_two_values),
          CASE(a_sampling_ends_when_its_last_boxes_lie_beside_samples),
          CASE(a_sampling_ends_when_its_last_boxes_lie_beyond_the_doubles),
          CASE(no_solution_is_proved_at_infinity),
          CASE(the_checker_tells_true_labels_from_false_ones_an_ulp_away))
