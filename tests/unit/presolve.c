/* Presolve and tolerances: what they make provable, and what they must leave alone. */
#include "core/presolve/presolve.h"
#include "tests/support/labels.h"

#define XY "variables x in [-3, 3]; y in [-3, 3]; constraints "
#define XYZ "variables x in [-3, 3]; y in [-3, 3]; z in [-3, 3]; constraints "

static paving solve_and_check(const char *text, const char *options)
{
    bw_model *model = parse(text);
    paving p = solve_model(model, options);
    assert_labels_hold(model, options, &p);
    bw_model_free(model);
    return p;
}

TEST(each_rule_makes_roots_provable)
{
    static const struct {
        const char *model;
        uint64_t roots;
    } cases[] = {
        {"variables x in [2, 2]; y in [-3, 3]; constraints y^2 = x; end", 2},
        {"variables x in [0, 1]; y in [-3, 3]; constraints 3*x = 0; y^2 = 2 + x; end", 2},
        {XYZ "x = 0.1; y = 0.3; z^2 = x + y; 3*x*z = y*z; end", 2},
        {"variables x in [2, 2]; y in [-3, 3]; z in [-3, 3]; constraints (x + y) - x = 0.1; z^2 = "
         "y; end",
         2},
        {XY "x = y; x*y = 2; x^2 = 2; end", 2},
        {"variables x in [-3, 3]; y in [-3, 3]; s; constraints s = x + 2*y; s^2 = 2; "
         "(x + 2*y)^2 = 2; x^3 = y; end",
         2},
        {XY "x^2 + y^2 = 2; 0.3*x^2 + 0.3*y^2 = 0.6; y = x^3/2; end", 2},
        {XY "sqrt(x) = y; y = sqrt(x); x + y = 1; end", 1},
        {XYZ "x + 2*y + 3*z = 1; 2*x - y + z/3 = 0; 3*x + y + 10*z/3 = 1; x^2 + z^2 = 2; end", 2},
        {XY "x^2 + y^2 <= 2; 4 <= 2*y^2 + 2*x^2; y = x^3/2; end", 2},
        {XY "ln(x) + y + 1 >= 2; 2*ln(x) + 2*y <= 2; y = x^3/4; end", 1},
        {XY "x/y >= 2; x/y <= 2; x^2 + y^2 = 1; end", 2}};
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        paving p = solve_and_check(cases[i].model, "max-nodes=5000");
        if (p.summary.boxes[BW_CERTIFIED] != cases[i].roots || p.count != cases[i].roots ||
            p.summary.eps != 1e-8)
            fail_msg("%zu boxes of %s", p.count, cases[i].model);
        paving_free(&p);
    }
}

static bool is_changed(const char *text)
{
    bw_model *model = parse(text), *presolved;
    assert_true(bw_presolve(model, &presolved));
    const bool has_changed = presolved != NULL;
    bw_model_free(presolved);
    bw_model_free(model);
    return has_changed;
}

TEST(what_is_only_nearly_redundant_stays)
{
    static const char *const models[] = {
        XY "x^2 + y^2 = 1; x^2 + 1.00000000000000000001*y^2 = 1; end",
        XY "x^2 + y^2 = 1; x^2 + 4294967292*y^2 = 1; end", /* the same residues */
        XY "x*y <= 1; x*y > 1; end",
        XY "x*y <= 1; -x*y >= -1; end",
        XY "x*y <= 1; x*y >= 0.99999999999999999999; end",
        XY "x*y <= 1 or x*y >= 1; end",
        XY "x*y = 1; x*y + sqrt(x) - sqrt(x) = 1; end", /* this one also says x >= 0 */
        XY "x*y + chi(x, 0, ln(x)) = 1; x*y + chi(x, 0, ln(x)) + 2*ln(x) - ln(x) - ln(x) = 1; end",
        XY "x*y = 1; [1, 2]*x*y = [1, 2]*1; end",
        XY "x = y or x = 1; x*y <= 1; end"};
    for (size_t i = 0; i < BW_COUNT(models); i++)
        if (is_changed(models[i]))
            fail_msg("%s", models[i]);
}

TEST(contradictions_are_exact)
{
    static const char *const models[] = {
        XYZ "x*z + y = 1; 2*x*z + 2*y = 2.00000000000000000001; end",
        XYZ "x = 0.1; y*z <= 1; 3*x > 0.3; end", XYZ "x = 0; y*z <= 1; 1/x >= 0; end"};
    for (size_t i = 0; i < BW_COUNT(models); i++) {
        paving p = solve(models[i], "max-nodes=10");
        assert_int_equal(p.summary.status, BW_INFEASIBLE);
        paving_free(&p);
    }
}

TEST(independent_blocks_cost_the_sum_of_their_searches)
{
    paving p =
        solve_and_check("variables x[8] in [-9, 9]; y[8] in [-9, 9]; constraints for i = 1:8; "
                        "x(i)*y(i) = 1 + i/10; (x(i) + y(i))^2 = 9; x(i) >= 0; end end",
                        "contract=hc4,newton");
    assert_true(p.count == 256 && p.summary.boxes[BW_CERTIFIED] == 256 && p.summary.nodes < 600);
    paving_free(&p);
    /* Only a search refutes the second block, and the first would repeat it for ever. */
    static const char *const text =
        "variables a[6] in [-2, 2]; x in [-5, 5]; y in [-5, 5]; z in [-5, 5]; constraints a'*a = "
        "1; "
        "x^2 + y^2 + z^2 - x*y - y*z - x*z + 0.01*(x + y + z)^2 <= -0.02; end";
    static const char *const ways[] = {"max-nodes=9999", "max-nodes=9999 samples=5",
                                       "max-nodes=9999 no-presolve"};
    for (size_t i = 0; i < BW_COUNT(ways); i++) {
        p = solve(text, ways[i]);
        assert_int_equal(p.summary.status, i < 2 ? BW_INFEASIBLE : BW_STOPPED);
        paving_free(&p);
    }
}

TEST(verify_refuses_a_false_label_of_a_presolved_model)
{
    bw_model *model = parse(XY "x^2 + y^2 = 2; 2*x^2 + 2*y^2 = 4; x = y; end");
    assert_true(label_holds(model, "", (double[]){BW_CERTIFIED, 0.999, 1.001, 0.999, 1.001}));
    assert_false(label_holds(model, "", (double[]){BW_CERTIFIED, 0.999, 1.001, -1.001, -0.999}));
    assert_false(label_holds(model, "", (double[]){BW_INNER, 0.999, 1.001, 0.999, 1.001}));
    bw_model_free(model);
}

TEST(a_tolerance_is_the_decimal_that_was_written)
{
    /* The double 0.1 is above a tenth, and its neighbour is below. */
    bw_model *model = parse("variables x in [0, 1]; constraints x = 0; end");
    const double below = nextafter(0.1, 0);
    assert_true(label_holds(model, "tolerance=0.1", (double[]){BW_INNER, 0, below}));
    assert_false(label_holds(model, "tolerance=0.1", (double[]){BW_INNER, 0, 0.1}));
    assert_false(label_holds(model, "tolerance=0.1", (double[]){BW_CERTIFIED, 0.1, 0.2}));
    paving p = solve_model(model, "tolerance=0.1");
    assert_true(p.summary.tolerance == 0.1 && count_holding(&p, BW_KIND_COUNT, &below));
    paving_free(&p);
    bw_model_free(model);
}

TEST(bands_are_proved_where_no_exact_solution_exists)
{
    static const char *const text =
        XY "x^2 + y^2 = 1; (x + y)^2 - 2*x*y = 1.000001; x = 0.5 or y >= 0; end";
    paving p = solve_and_check(text, "tolerance=1e-5 eps=0.05");
    assert_true(p.summary.boxes[BW_CERTIFIED] > 4 * p.summary.boxes[BW_UNDECIDED]);
    assert_true(count_holding(&p, BW_KIND_COUNT, (double[]){0, 1.000004}));
    assert_true(count_holding(&p, BW_KIND_COUNT, (double[]){0.500009, -0.86602}));
    paving_free(&p);
    p = solve_and_check(text, "tolerance=1e-5 samples=30");
    assert_true(p.summary.boxes[BW_INNER] == 30 && p.summary.spread > 0.05);
    paving_free(&p);
    p = solve_and_check(XY "x^2 + y^2 = 1; 2*x^2 + 2*y^2 = 2.1; end", "tolerance=1e-5 eps=0.01");
    assert_int_equal(p.summary.status, BW_INFEASIBLE);
    paving_free(&p);
}

TEST(an_optimum_is_that_of_the_wider_model)
{
    paving p = solve_and_check(
        "variables x in [-3, 3]; y in [-3, 3]; minimize x; constraints x^2 + y^2 = 3; end",
        "tolerance=1");
    assert_true(p.summary.optimum[0] <= -2 && -2 <= p.summary.optimum[1] &&
                p.summary.optimum[1] < -1.999);
    paving_free(&p);
}

RUN_TESTS(CASE(each_rule_makes_roots_provable), CASE(what_is_only_nearly_redundant_stays),
          CASE(contradictions_are_exact), CASE(independent_blocks_cost_the_sum_of_their_searches),
          CASE(verify_refuses_a_false_label_of_a_presolved_model),
          CASE(a_tolerance_is_the_decimal_that_was_written),
          CASE(bands_are_proved_where_no_exact_solution_exists),
          CASE(an_optimum_is_that_of_the_wider_model))
