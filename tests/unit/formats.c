/* The other model languages, and models built by calls. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/base/random.h"
#include "tests/support/test.h"

static bw_model *parse_as(const char *format, const char *text)
{
    bw_error error;
    bw_model *model = bw_model_parse_as("m", text, strlen(text), format, &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

/* Frees the model. */
static void assert_paves_like(bw_model *model, const char *minibex)
{
    paving ours = solve_model(model, "eps=0.1 threads=1"),
           theirs = solve(minibex, "eps=0.1 threads=1");
    assert_true(theirs.count > 0);
    assert_same_boxes(&ours, &theirs);
    paving_free(&ours);
    paving_free(&theirs);
    bw_model_free(model);
}

TEST(each_construct_means_its_minibex_form)
{
    static const char *const cases[][3] = {
        {"rp",
         "Constants a = 2^3^2/256; # two\nVariables x in [-inf, +inf]; Constraints ||x| - 1| == a;",
         "variables x; constraints abs(abs(x) - 1) = 2; end"},
        {"rp", "Variables x real in [1, 9] tol(1e-3, 0); Constraints log(x)*sgn(x) \u2264 PI/2;",
         "variables x in [1, 9]; constraints ln(x)*sign(x) <= pi/2; end"},
        {"rp",
         "Functions f(a, b) = a*b; Variables end binary, n integer in {1, 5}; Aliases s = f(end, "
         "n);"
         "Constraints end == 1 -> n >= 2; Objectives MAX s;",
         "variables b integer in [0, 1]; n integer in {1, 5}; maximize b*n; constraints b = 1 => n "
         ">= 2; end"},
        {"rp", "Variables x in [0, 9], y in [0, 9]; Constraints table({x, y}, {1, 2, 3, [4, 5]});",
         "variables x in [0, 9]; y in [0, 9]; constraints x = 1 and y = 2 or x = 3 and y in [4, "
         "5]; end"},
        {"rp",
         "Variables x in [0, 9], y in [0, 9]; Constraints piecewise(x, {[0, 1]: y == x, [2, 3]: y "
         "<= 1});",
         "variables x in [0, 9]; y in [0, 9]; constraints x in [0, 1] and y = x or x in [2, 3] and "
         "y <= 1; end"},
        {"rp", "Variables n integer in {[1, 2], 4, [7, 9]};",
         "variables n integer in [1, 9]; constraints n in [1, 2] or n = 4 or n in [7, 9]; end"},
        {"rp", "Variables x in {[-inf, 1], [7, +inf]}; Constraints x^2 <= 64;",
         "variables x; constraints x^2 <= 64; x <= 1 or x >= 7; end"},
        {"abs",
         "constants{a = 2} init{real x = [0; 9]; int n = [0; 3];} /* c */ constraints{"
         "x notin [1; 8] || !(n != a && (x + 1) > 3)} solutions{{x = 0; n = 0}; !{x = 5; n = 1}}",
         "variables x in [0, 9]; n integer in [0, 3]; constraints x < 1 or x > 8 or n = 2 or x + 1 "
         "<= 3; end"},
        {"rp",
         "Constants oo = 1; Functions ln(a) = 2*a; Variables sign in [1, +inf]; Constraints "
         "log(sign) == ln(sgn(oo));",
         "variables x in [1, oo]; constraints ln(x) = 2; end"},
        {"mbx", "variables \"pi\" in [0, 9]; constraints \"pi\" = 2*pi; end",
         "variables x in [0, 9]; constraints x = 2*pi; end"},
        {"abs", "init{real x = [1; +oo]} objective{x^2}", "variables x in [1, oo]; minimize x^2;"}};
    for (size_t i = 0; i < BW_COUNT(cases); i++)
        assert_paves_like(parse_as(cases[i][0], cases[i][1]), cases[i][2]);
}

TEST(errors_point_into_the_file_as_written)
{
    static const char *const cases[][3] = {
        {"rp", "Constraints\n  radus == 1;\nVariables radius in [0, 1];",
         "m:2:3: unknown name 'radus'; did you mean 'radius'?"},
        {"rp", "Variables x in [0, 1] tol 1e-2A;", "m:1:27: expected a tolerance"},
        {"rp", "Variables x in [0, 1]; Constraints x = 1;",
         "m:1:38: expected an operator or a relation"},
        {"rp", "Variables x in [0, 1]; Objectives MIN x, MAX x;",
         "m:1:42: a model has one objective"},
        {"rp", "Variables x in [0, 1]; Constraints table({x, x}, {1});", "no whole rows of 2"},
        {"rp", "", "m:1:1: the model declares no variable"},
        {"abs", "init{real x = [0; 1]}\njacobian{}", "m:2:1: expected a block"},
        {"abs", "init{real x = [0; 1]} constraints{convex({x = 1})}", "the same two variables"},
        {"abs", "init{real x = [0; 1]} solutions{{x = 1}", "the file ends"},
        {"gams", "", "unknown format 'gams'"}};
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        bw_error error;
        assert_null(bw_model_parse_as("m", cases[i][1], strlen(cases[i][1]), cases[i][0], &error));
        assert_int_equal(error.code, BW_BAD_INPUT);
        if (!strstr(error.message, cases[i][2]))
            fail_msg("%s", error.message);
    }
}

TEST(a_damaged_file_loads_or_is_refused)
{
    static const char *const texts[][2] = {
        {"rp",
         "Functions f(a) = |a|^-2^2; Variables x in {[0, 1], 3} tol(1, 0), n integer in [0, 2];"
         "Constraints table({x, n}, {1, 2}) -> piecewise(x, {[0, +inf]: f(x) == n});"},
        {"abs", "init{real x = [0; 1]; int y = {1; 2}} constraints{!(x notin [0; 1e0]) && "
                "convex({x = 1; y = -2}, {y = 3; x = 0})} solutions{{x = 1}}"}};
    for (size_t k = 0; k < BW_COUNT(texts); k++) {
        const size_t size = strlen(texts[k][1]);
        bw_model_free(parse_as(texts[k][0], texts[k][1]));
        for (size_t i = 0; i < 2 * size; i++) {
            char text[300];
            memcpy(text, texts[k][1], size);
            text[i / 2] = ' ';
            bw_error error = {0};
            bw_model *model =
                bw_model_parse_as("m", text, i % 2 ? i / 2 : size, texts[k][0], &error);
            assert_true(model ||
                        (error.code == BW_BAD_INPUT && !strncmp(error.message, "m:1:", 4)));
            bw_model_free(model);
        }
    }
}

static int turn(const int *a, const int *b, const int *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* By Caratheodory's theorem, a point of the hull lies in a triangle of the points, maybe a flat
 * one. */
static bool is_in_a_triangle(int points[][2], int count, const int *p)
{
    bool is_in = false;
    for (int i = 0; i < count * count * count; i++) {
        const int *a = points[i % count], *b = points[i / count % count],
                  *c = points[i / count / count];
        bool holds = turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
        for (int k = 0; k < 2; k++)
            holds &= (a[k] <= p[k] || b[k] <= p[k] || c[k] <= p[k]) &&
                     (a[k] >= p[k] || b[k] >= p[k] || c[k] >= p[k]);
        is_in |= holds;
    }
    return is_in;
}

TEST(a_hull_holds_exactly_the_points_of_its_triangles)
{
    uint64_t random = 1;
    for (int trial = 0; trial < 60; trial++) {
        const int count = 1 + trial % 7;
        int points[7][2];
        char text[600],
            *out = stpcpy(text, "init{int x = [-4; 4]; int y = [-4; 4]} constraints{convex(");
        for (int i = 0; i < count; i++) {
            for (int k = 0; k < 2; k++)
                points[i][k] = (int)(bw_random_bits(&random) % 7) - 3;
            out += snprintf(out, 60, "{x = %d0e-1; y = %d.0}%s", points[i][0], points[i][1],
                            i + 1 < count ? "," : ")}");
        }
        bw_model *model = parse_as("absolute", text);
        paving p = solve_model(model, "threads=1");
        for (int i = 0; i < 81; i++) {
            const int at[2] = {i % 9 - 4, i / 9 - 4};
            assert_int_equal(count_holding(&p, BW_KIND_COUNT, (const double[]){at[0], at[1]}) > 0,
                             is_in_a_triangle(points, count, at));
        }
        paving_free(&p);
        bw_model_free(model);
    }
}

TEST(the_objective_becomes_a_variable)
{
    bw_model *model = parse("variables \"a b\"[1] in [0, oo]; objvar in [0, 1]; s = objvar + 1;\n"
                            "maximize\n s*\"a b\"(1); constraints \"a b\"(1) <= 2 end");
    bw_model *changed = bw_model_objective_as_variable(model, NULL);
    bw_model_free(model);
    assert_int_equal(bw_model_sense(changed), BW_NO_OBJECTIVE);
    assert_string_equal(bw_model_variable_name(changed, 2), "objvar2");
    assert_non_null(strstr(bw_model_warning(changed, 0), "1e7"));
    assert_paves_like(changed, "variables x in [0, oo]; y in [0, 1]; z in [-1e7, 1e7];"
                               "constraints x <= 2; z = (y + 1)*x; x <= 1e7; end");
}

static bw_model *finish(bw_builder *b)
{
    bw_error error;
    bw_model *model = bw_build_model(b, &error);
    if (!model)
        fail_msg("%s", error.message);
    bw_builder_free(b);
    return model;
}

TEST(calls_build_the_same_model_as_text)
{
    bw_builder *b = bw_builder_new();
    const bw_expr x = bw_build_real(b, "x[1]", -INFINITY, 2.5),
                  k = bw_build_integer(b, "end", 1, 2),
                  d = bw_build_one_of(b, "d", (const double[]){-1, 0.5}, 2),
                  tenth = bw_build_number(b, -0.1), two = bw_build_number(b, 2),
                  entry = bw_build_apply(b, "element", (const bw_expr[]){k, two, d}, 3),
                  square = bw_build_binary(b, bw_build_unary(b, "-", x), "^", two);
    bw_build_constraint(b, "near", bw_build_binary(b, square, "<=", entry), 0.5);
    bw_build_constraint(
        b, NULL,
        bw_build_unary(b, "not",
                       bw_build_binary(b, bw_build_binary(b, x, "<", tenth), "or",
                                       bw_build_binary(b, bw_build_unary(b, "sin", x), ">", d))),
        0);
    bw_build_objective(b, BW_MAXIMIZE, x);
    bw_model *model = finish(b);
    assert_string_equal(bw_model_variable_name(model, 0), "x[1]");
    assert_string_equal(bw_model_constraint_name(model, 0), "near");
    assert_paves_like(
        model,
        "variables x in [-oo, 2.5]; k integer in [1, 2]; d in {-1, 0.5}; maximize x; constraints "
        "(-x)^2 <= element(k, (2, d)); x >= -#3fb999999999999a and sin(x) <= d; end");
}

TEST(calls_have_conditions_and_functions_of_arrays)
{
    bw_builder *b = bw_builder_new();
    const bw_expr n = bw_build_integer(b, "log10", 1, 200), two = bw_build_number(b, 2),
                  is_large = bw_build_binary(b, bw_build_unary(b, "log10", n), ">=", two),
                  rest = bw_build_binary(b, n, "%", bw_build_number(b, 50)),
                  det = bw_build_apply(b, "det", (const bw_expr[]){n, two, two, two}, 4),
                  size = bw_build_apply(b, "norm", (const bw_expr[]){det, det}, 2),
                  value = bw_build_apply(b, "ifelse", (const bw_expr[]){is_large, rest, size}, 3);
    bw_build_constraint(b, NULL, bw_build_binary(b, value, "==", bw_build_number(b, 0)), 0);
    assert_paves_like(finish(b), "variables n integer in [1, 200]; constraints "
                                 "ifelse(log10(n) >= 2, n % 50, hypot(n*2 - 4, n*2 - 4)) = 0; end");
}

TEST(deep_and_shared_terms_keep_the_text_small)
{
    bw_builder *b = bw_builder_new();
    bw_expr e = bw_build_real(b, "x", 0, 4);
    for (int i = 0; i < 500; i++)
        e = bw_build_binary(b, e, "max", bw_build_unary(b, "abs", e));
    bw_build_constraint(b, NULL, bw_build_binary(b, e, "=", bw_build_number(b, 3)), 0);
    bw_model *model = finish(b);
    assert_true(strlen(bw_model_text(model)) < 100000);
    paving p = solve_model(model, "threads=1");
    assert_true(count_holding(&p, BW_KIND_COUNT, (const double[]){3}));
    assert_false(count_holding(&p, BW_KIND_COUNT, (const double[]){2.9}));
    paving_free(&p);
    bw_model_free(model);
}

TEST(a_long_chain_of_alternatives_stays_flat)
{
    enum { COUNT = 1000 };
    bw_builder *b = bw_builder_new();
    const bw_expr n = bw_build_integer(b, "n", 1, 3 * COUNT);
    bw_expr any = bw_build_binary(b, n, "=", bw_build_number(b, 2));
    for (int i = 2; i <= COUNT; i++)
        any = bw_build_binary(b, any, "or", bw_build_binary(b, n, "=", bw_build_number(b, 2 * i)));
    bw_build_constraint(
        b, NULL,
        bw_build_binary(b, any, "and",
                        bw_build_binary(b, n, ">", bw_build_number(b, 2 * COUNT - 3))),
        0);
    assert_paves_like(finish(b),
                      "variables n integer in [1, 3000]; constraints n in {1998, 2000}; end");
}

TEST(the_first_failed_call_is_reported)
{
    bw_error error;
    bw_builder *b = bw_builder_new();
    const bw_expr x = bw_build_real(b, "x", 0, 1);
    assert_int_equal(bw_build_binary(b, x, "or", x), 0);
    assert_int_equal(bw_build_number(b, NAN), 0);
    assert_null(bw_build_model(b, &error));
    assert_string_equal(error.message, "or needs a formula, not \"x\"");
    bw_builder_free(b);
    bw_build_constraint(NULL, "c", bw_build_real(NULL, "x", 0, 1), 0);
    assert_null(bw_build_model(NULL, &error));
    assert_int_equal(error.code, BW_OUT_OF_MEMORY);
}

RUN_TESTS(CASE(each_construct_means_its_minibex_form), CASE(errors_point_into_the_file_as_written),
          CASE(a_damaged_file_loads_or_is_refused),
          CASE(a_hull_holds_exactly_the_points_of_its_triangles),
          CASE(the_objective_becomes_a_variable), CASE(calls_build_the_same_model_as_text),
          CASE(calls_have_conditions_and_functions_of_arrays),
          CASE(deep_and_shared_terms_keep_the_text_small),
          CASE(a_long_chain_of_alternatives_stays_flat), CASE(the_first_failed_call_is_reported))
