/* The reader: what each construct means, and what it says of a fault. */
#include "tests/support/oracle.h"
#include "tests/support/test.h"

static const char PREAMBLE[] =
    "Constants h = 1/4; M[2][2] = ((1, 2); (3, 4)); row[1][3] = (5, 6, 7); thick in [1, 3];\n"
    "  cube[2][2][3] = (((0, 1, 2); (3, 4, 5)); ((6, 7, 8); (9, 10, 11))); ones[3] = 1;\n"
    "function norm2(p[2]) s = p'*p; return s; end\n"
    "Variables x in [-9, 9], v[2] in ([0, 9]; [-oo, +oo]);\n"
    "function twice(a, b) return norm2((a; b))*h*8 end\n";

typedef struct {
    const char *text;
    double value; /* at x = 2, v = (3; 5) */
} meaning;

static void assert_meanings(const meaning *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char text[1000];
        snprintf(text, sizeof text, "%s CONSTRAINTS %s <= 0 END", PREAMBLE, cases[i].text);
        bw_model *model = parse(text);
        bw_interval value;
        assert_int_equal(oracle_evaluate(&model->graph, model->comparisons.at[0].expression,
                                         (double[]){2, 3, 5}, &value),
                         YES);
        if (!bw_is_subset(value, bw_point(cases[i].value)))
            fail_msg("%s is %g", cases[i].text, value.hi);
        bw_model_free(model);
    }
}

TEST(expressions_mean_what_they_say)
{
    static const meaning cases[] = {{"1 + x*3 - 4/x", 5},
                                    {"-x^2", -4},
                                    {"x^-2*(2^2)", 1},
                                    {"x - -x", 4},
                                    {"8/-x*2", -8},
                                    {"x^3^2", 64},
                                    {"x*.5 + 1.e1 + 2E+1 + 25e-2", 31.25},
                                    {"x + #3ff8000000000000", 3.5},
                                    {"v(2) - v[0]", 2},
                                    {"v'*v", 34},
                                    {"v*v", 34},
                                    {"(M*v)(2)", 29},
                                    {"x*M(2, 1)", 6},
                                    {"M(1)*v", 13},
                                    {"M(:, 2)'*v", 26},
                                    {"row(2:3)*v", 53},
                                    {"x*row(1, 3)", 14},
                                    {"x*cube(2, 1, 3)", 16},
                                    {"x*cube(2)(2, 1)", 18},
                                    {"(x*v/2 + v)(1)", 6},
                                    {"sum(i = 1:2, v(i)*i)", 13},
                                    {"x + sum(i = 1:0, v(i))", 2},
                                    {"row*ones*x", 36},
                                    {"twice(x, 1)", 10},
                                    {"max(1, x, v(1)) + min(x, 0)", 3},
                                    {"pow(x, 3) + sqr(x)", 12},
                                    {"chi(x - 2, 7, 8)", 7},
                                    {"x*(inf(thick) + 10*mid(thick) + 100*sup(thick))", 642},
                                    {"x*sup(<1, 2>)", 6},
                                    {"diff(x^3*v(1), x)", 36},
                                    {"diff((x*v(2); v(1)), v)(1, 2)", 2},
                                    {"trace(x*M)", 10},
                                    {"cross((x; 0; 0), (0; 3; 0))(3)", 6},
                                    {"sinc(x - 2) + atanhc(x - 2)", 2},
                                    {"x /* aside */ + 1 // more\n", 3},
                                    {"x \u2212 1\u00a0\u00d7 3", -1}};
    assert_meanings(cases, BW_COUNT(cases));
}

TEST(additions_to_minibex_mean_what_they_say)
{
    static const meaning cases[] = {
        {"x**3**2 - x**-1*4 + -x**2", 506},
        {"x*(log10(100) + log10(0.001) + log2(0.125) + cbrt(-0.027)*10)", -14},
        {"log2(x) + log10(50*x) + cbrt(4*x)", 5},
        {"erf(x - 2) + erfc(x - 2) + normcdf(x - 2)", 1.5},
        {"round(x + 0.5) + 10*round(-x - 0.5) + round(x/5)", -27},
        {"round(625*x, -2) + round(v/2)(2)", 1303},
        {"-7 % x + 10*mod(7, -x) + 100*(3*v(2) % 4*x)", 591},
        {"hypot(x + 2, v(1)) + hypot(1, x, x)", 8},
        {"norm((x + 2; v(1))) + 10*norm(-v, 1) + 100*norm(v, oo)", 585},
        {"det(x*M) + det(((x, 1, 0); (4, 3, 7); (1, 5, 6)))", -59},
        {"prod(i = 1:2, v(i) + i) + prod(i = 1:0, x) + prod(v) + sum(v)", 52},
        {"ifelse(x < 2, 1, 2) + ifelse(x <= 2, 10, 20) + ifelse(x == 2, 100, 200)", 112},
        {"ifelse(x > 2, 1, 2) + ifelse(x >= 2, 10, 20) + ifelse(x != 2, 100, 200)", 212},
        {"(ifelse(1 < x < 3 and not v(1) in {3, 4}, 1/0, x))", 2},
        {"ifelse(ln(-x) < 0, 1, 2) + ifelse(not ln(-x) < 0, 10, 20)", 22},
        {"ifelse(1/(x - 2) > 0 or x = 2, 1, 2) + ifelse(not holds(ln(-x) < 0), 10, 20)", 11},
        {"ifelse(chi(x, ln(-x), 1) > 0, x, 7)", 2},
        {"if x < 1 then 5 else if x < 3 then 6 else 7 + 1", 6},
        {"(if (x > 1) then if x > 2 then 5 else 6 else 7) + 1", 7},
        {"sum(i = 1:2, if i > 1 then v(i - 1) else x)", 5},
        {"ifelse(x > 0, v, 0)(2)", 5}};
    assert_meanings(cases, BW_COUNT(cases));
}

TEST(constraints_have_names_loops_and_abbreviations)
{
    bw_model *model =
        parse("variables x[3]; m[2][2] in [0.1, 0.3];\nconstraints\n"
              " budget: x(1) <= 3;\n"
              " for i = 1:3; t = x(i)^2; for j = i+1:3; t >= x(j) end; each: (t in [0, 4]); end\n"
              " m = 0; (x(1) + 1)*2 > sum(k = 1:2, k); end");
    static const char *const names[] = {"budget", "c2", "each", "c4", "c5"};
    for (size_t i = 0; i < BW_COUNT(names); i++)
        assert_string_equal(bw_model_constraint_name(model, i), names[i]);
    assert_null(bw_model_constraint_name(model, 5));
    assert_int_equal(model->comparisons.count, 1 + 3 + 6 + 4 + 1);
    assert_int_equal(model->constraints.at[2].line, 4);
    assert_string_equal(bw_model_variable_name(model, 1), "x(2)");
    assert_string_equal(bw_model_variable_name(model, 5), "m(2,1)");
    bw_interval domain = model->variables.at[3].domain; /* 0.1 rounds up, and 0.3 down */
    assert_true(bw_lo(domain) == nextafter(0.1, 0) && domain.hi == nextafter(0.3, 1));
    assert_null(bw_model_warning(model, 0));
    bw_model_free(model);
}

TEST(surprises_are_warned_of)
{
    static const char *const cases[][2] = {
        {"variables alpha, beta in [0, 1];", "1:11: warning: 'alpha' is unbounded"},
        {"variables radius; constraints radus = 1; end", "'radus' is not a variable"},
        {"variables x; constraints x^2^3 = 1; end", "(a^b)^c"}};
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        bw_model *model = parse(cases[i][0]);
        assert_non_null(strstr(bw_model_warning(model, 0), cases[i][1]));
        bw_model_free(model);
    }
}

static void assert_refused(const char *text, const char *expected)
{
    bw_error error = {0};
    if (bw_model_parse("m.mbx", text, strlen(text), &error) || error.code != BW_BAD_INPUT ||
        !strstr(error.message, expected))
        fail_msg("%.200s\ngave: %s", text, error.message);
}

TEST(an_error_shows_its_place)
{
    assert_refused(
        "variables\r\n  \u03b8eta;\r\nconstraints\r\n\t\u03b8eta + \u03b8eat = 1;\r\nend",
        "m.mbx:4:9: unknown name '\u03b8eat'; did you mean '\u03b8eta'?\n   \u03b8eta + \u03b8eat "
        "= 1;\n          ^");
}

TEST(errors_name_their_cause)
{
    static const char *const constraints[][2] = {
        {"2x = 1", "needs '*'"},
        {"x = 0,5", "with a point"},
        {"y == 1", "unknown name 'y'"},
        {"x^2**3 = 1", "add brackets"},
        {"0 <= x >= 1", "point one way"},
        {"0 < x = v(1) > 1", "point one way"},
        {"0 != x != 1", "do not chain"},
        {"x = 1; % a note", "comments start with //"},
        {"x = 1 % a note", "comments start with //"},
        {"x = 5% + 1", "per cent"},
        {"x = if x > 0 then 1", "expected 'else'"},
        {"x = if x > 0 then 1 elif x < 0 then 2 else 3", "'else if'"},
        {"x = ifelse(x, 1, 2)", "a relation"},
        {"v = ifelse(v > 0, v, 0)", "entry by entry"},
        {"x = ifelse(x > 0, v(3), 0)", "between 1 and 2"},
        {"norm(x, 2) = 1", "hypot(x, y)"},
        {"norm(v*v') = 1", "not a matrix"},
        {"norm(v, 0.5) = 1", "at least 1"},
        {"det(v) = 1", "square matrix"},
        {"round(x, x) = 1", "must be a constant"},
        {"prod(x, 2) = 1", "a range and a term"},
        {"v(3) = 1", "between 1 and 2"},
        {"v(0) = 1", "between 1 and 2"},
        {"v(x) = 1", "must be a constant"},
        {"v(1.5) = 1", "must be an integer"},
        {"v + x = 1", "sizes do not match"},
        {"log(x) = 1", "did you mean 'ln'"},
        {"sin(x, x) = 1", "takes 1 argument"},
        {"x = 1 x = 2", "expected ';'"},
        {"x in [2, 1]", "reversed"},
        {"x = 1e99999", "exponent"},
        {"x^(sqrt(2)^2) = 1", "cannot tell"},
        {"a: x = 1; a: x = 2", "already a constraint"},
        {"x = 1 /* ", "never closed"},
        {"x = $", "unexpected character"},
        {"for i = 1:2000000000; x = x end", "at most"},
        {"x in [ln(0), 1]", "undefined"},
        {"x <= 1 or", "expected an expression"},
        {"x => 1", "written '>='"},
        {"x + not x = 1", "not a number"},
        {"x + {1} = 1", "only after 'in'"},
        {"x = element(x, ((1, 2); (3, 4)))", "not a matrix"},
        {"soft(0) a: x = 1", "must be positive"},
        {"for i = 1:2; soft(i) x = i end", "one cost"}};
    for (size_t i = 0; i < BW_COUNT(constraints); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x; v[2]; constraints %s; end", constraints[i][0]);
        assert_refused(text, constraints[i][1]);
    }
}

TEST(errors_of_declarations_name_their_cause)
{
    static const char *const files[][2] = {
        {"", "expected 'variables'"},
        {"variables x; x;", "already declared"},
        {"variables x; constraints x = 1;", "expected 'end'"},
        {"variables x[100000][100000];", "entries"},
        {"function f(a) return f(a) end variables x;", "earlier functions"},
        {"variables x; function f(a) return x end", "sees only"},
        {"variables x in [oo, oo];", "no real number"},
        {"variables x; minimize x; maximize x;", "one objective"},
        {"variables x[2]; minimize x;", "expected one value"},
        {"variables n integer in {1, 2.5};", "holds 2.5"},
        {"variables x normal(1, 0);", "positive"},
        {"variables x normal(oo, 1);", "finite"},
        {"variables x normal(0, 1); constraints integer(x); end", "only a real"},
        {"variables x periodic in {1, 2};", "only a real"},
        {"variables x periodic in [0, oo];", "two finite ends"},
        {"variables x in [0, 1] periodic;", "before the domain"},
        {"variables d in {};", "at least one"},
        {"variables d in {0.1, 0.10000000000000000001};", "too close"},
        {"variables d in {[1, 2]};", "one finite number"}};
    for (size_t i = 0; i < BW_COUNT(files); i++)
        assert_refused(files[i][0], files[i][1]);
}

TEST(deep_nesting_is_refused_and_long_sums_are_not)
{
    char text[20000] = "variables x; constraints x = ";
    memset(text + strlen(text), '(', 10000);
    assert_refused(text, "nested");
    paving p =
        solve("variables x in [0, 1]; constraints sum(i = 1:100000, x/i) <= 1e6; end", "threads=1");
    assert_int_equal(p.summary.boxes[BW_INNER], 1);
    paving_free(&p);
}

TEST(a_derivative_by_many_variables_is_within_the_limits)
{
    bw_model *model =
        parse("variables x[20000]; constraints diff(sum(i = 1:20000, x(i)^2), x)(7) = 1; end");
    bw_interval value;
    assert_int_equal(oracle_evaluate(&model->graph, model->comparisons.at[0].expression,
                                     (double[]){0, 0, 0, 0, 0, 0, 3}, &value),
                     YES);
    assert_true(bw_is_subset(value, bw_point(6)));
    bw_model_free(model);
}

RUN_TESTS(CASE(expressions_mean_what_they_say), CASE(additions_to_minibex_mean_what_they_say),
          CASE(constraints_have_names_loops_and_abbreviations), CASE(surprises_are_warned_of),
          CASE(an_error_shows_its_place), CASE(errors_name_their_cause),
          CASE(errors_of_declarations_name_their_cause),
          CASE(deep_nesting_is_refused_and_long_sums_are_not),
          CASE(a_derivative_by_many_variables_is_within_the_limits))
