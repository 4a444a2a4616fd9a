/* Series, and the bounds that are found for boxes with none, against MPFI and planted roots. */
#include "core/algebra/root_bounds.h"
#include "core/asymptotic/expander.h"
#include "core/base/rounding.h"
#include "core/linalg/polyhedron.h"
#include "core/model/point.h"
#include "core/verify/checker.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

/* Encloses all that the series may stand for at one value of t. */
static void sum_series(mpfi_ptr sum, const bw_series *series, double t)
{
    mpfi_t *scales = bw_intervals_create(5, BW_CHECK_PRECISION);
    assert_non_null(scales);
    mpfi_ptr exponent = scales[3], part = scales[4];
    mpfi_set_d(scales[0], t);
    mpfi_log(scales[1], scales[0]);
    mpfi_log(scales[2], scales[1]);
    mpfi_set_ui(sum, 0);
    for (const bw_series_term *term = series->terms; term < series->terms + series->count; term++) {
        const bw_interval factors[] = {term->growth.rate, term->growth.power,
                                       term->growth.log_power};
        mpfi_set_ui(exponent, 0);
        for (int i = 0; i < 3; i++) {
            bw_reference_set(part, factors[i]);
            mpfi_mul(part, part, scales[i]);
            mpfi_add(exponent, exponent, part);
        }
        mpfi_exp(exponent, exponent);
        bw_reference_set(part, term->coefficient);
        mpfi_mul(part, part, exponent);
        mpfi_add(sum, sum, part);
    }
    bw_intervals_free(scales, 5);
}

static bool are_apart(mpfi_srcptr a, mpfi_srcptr b)
{
    return mpfr_less_p(&a->right, &b->left) || mpfr_less_p(&b->right, &a->left);
}

typedef struct {
    bw_problem problem;
    bw_expander expander;
    bw_checker checker;
    bw_box **box;
    bw_interval t, directions[3], range;
} region;

static __attribute__((noinline)) void expand(region *g)
{
    const bw_region where = {*g->box, bw_parameter_over(&g->expander.scalar, g->t), g->directions,
                             .pivot = BW_NO_NODE};
    g->expander.pass++;
    bw_expand_comparison(&g->expander, &where, 0);
    const bw_expansion *value = &g->expander.values[g->problem.model->comparisons.at[0].expression];
    g->range = bw_is_empty(value->range)
                   ? value->range
                   : bw_meet(value->range, bw_series_range(&where.t, &value->series));
}

/* Returns whether the expression was defined at the point that it drew. */
static bool check_point(region *g, rng *r, const char *text)
{
    const double t = random_point_in(r, g->t);
    for (int v = 0; v < 3; v++) {
        const bool is_scaled = !bw_is_empty(g->directions[v]);
        mpfi_set_d(g->checker.box[v],
                   random_point_in(r, is_scaled ? g->directions[v] : g->box[0]->x[v]));
        mpfi_mul_d(g->checker.box[v], g->checker.box[v], is_scaled ? t : 1);
    }
    if (!bw_checker_evaluate(&g->checker, 0))
        return false;
    const bw_node_id root = g->problem.model->comparisons.at[0].expression;
    if (bw_is_empty(g->range))
        fail_msg("%s is defined at t = %g", text, t);
    sum_series(g->checker.sum, &g->expander.values[root].series, t);
    bw_reference_set(g->checker.spare, g->range);
    if (are_apart(g->checker.values[root], g->checker.sum) ||
        are_apart(g->checker.values[root], g->checker.spare))
        fail_msg("%s leaves its series or its range at t = %g", text, t);
    return true;
}

static void draw_region(region *g, rng *r)
{
    static const double starts[] = {1.01, 2, 16, 700, 1e6, 1e200};
    const double start = starts[random_below(r, BW_COUNT(starts))];
    g->t = bw_between(start, random_below(r, 2) ? INFINITY : start * random_between(r, 1, 9));
    for (int v = 0; v < 3; v++) {
        const double a = random_below(r, 5) / 2.0 - 1, b = a + random_below(r, 3) / 4.0;
        g->directions[v] = random_below(r, 3) ? bw_between(a, b) : bw_empty();
        g->box[0]->x[v] = random_below(r, 4) ? bw_between(a, b + 1) : random_interval(r);
    }
}

TEST(a_series_holds_its_value_at_every_point)
{
    rng r = {1};
    int defined = 0;
    for (int round = rounds(3000); round--;) {
        char text[4000] = "variables x; y; z; constraints ";
        append_random_expression(&r, text, sizeof text, 1 + round % 4);
        APPEND(text, " <= 0; end");
        bw_model *model = bw_model_parse("m", text, strlen(text), NULL);
        if (!model)
            continue;
        region g = {0};
        assert_true(bw_problem_compile(&g.problem, model, bw_kernel_for(BW_ISA_AUTO)) &&
                    bw_expander_init(&g.expander, &g.problem) &&
                    bw_checker_init(&g.checker, model) &&
                    (g.box = bw_boxes_create(&g.problem.shape, 1)));
        for (int i = 0; i < 6; i++) {
            draw_region(&g, &r);
            const bw_rounding nearest = bw_round_upward();
            expand(&g);
            bw_round_restore(nearest);
            for (int k = 0; k < 4; k++)
                defined += check_point(&g, &r, text);
        }
        free(g.box);
        bw_checker_free(&g.checker);
        bw_expander_free(&g.expander);
        bw_problem_free(&g.problem);
        bw_model_free(model);
    }
    assert_true(defined > rounds(3000));
}

/* A few terms of degree up to 3, less their value at the root. */
static void append_polynomial(char (*text)[2000], rng *r, int n, const double *root)
{
    double value = 0;
    for (int terms = 2 + random_below(r, 3); terms--;) {
        double term = random_below(r, 19) - 9;
        APPEND(*text, " + (%g)", term);
        for (int degree = 1 + random_below(r, 3); degree--;) {
            const int v = random_below(r, n);
            APPEND(*text, "*x(%d)", v + 1);
            term *= root[v];
        }
        value += term;
    }
    APPEND(*text, " = %.6f;", value); /* exact, for quarters */
}

TEST(a_planted_root_is_within_the_algebraic_bounds_and_is_reported)
{
    rng r = {2};
    int bounded = 0;
    for (int round = rounds(300); round--;) {
        const int n = 2 + round % 2, size = round % 3 ? 9 : 4001;
        char text[2000] = "";
        double root[3];
        bw_interval x[3];
        for (int v = 0; v < n; v++) {
            root[v] = (random_below(&r, 2 * size + 1) - size) / 4.0;
            x[v] = bw_entire();
        }
        APPEND(text, "variables x[%d]; constraints", n);
        for (int v = 0; v < n; v++)
            append_polynomial(&text, &r, n, root);
        APPEND(text, " end");
        bw_model *model = parse(text);
        const bw_rounding nearest = bw_round_upward();
        const bool is_left = bw_bound_roots(model, (bw_effort){.left = 20000000}, x);
        bw_round_restore(nearest);
        assert_true(is_left);
        for (int v = 0; v < n; v++)
            assert_true(bw_is_subset(bw_point(root[v]), x[v]));
        bounded += bw_is_bounded(x[0]);
        paving p = solve_model(model, "threads=1 max-nodes=200");
        if (!count_holding(&p, BW_KIND_COUNT, root))
            fail_msg("%s loses its root", text);
        paving_free(&p);
        bw_model_free(model);
    }
    assert_true(2 * bounded > rounds(300));
}

TEST(a_polyhedron_keeps_a_planted_point)
{
    enum { MOST = 6 };
    rng r = {3};
    int bounded = 0;
    for (int round = rounds(2000); round--;) {
        bw_polyhedron p = {BW_ISA_PORTABLE, .columns = 2 + (size_t)random_below(&r, MOST - 1)};
        const double unit = ldexp(1, random_below(&r, 3) ? 0 : random_below(&r, 120) - 30);
        double point[MOST] = {0};
        bw_interval x[MOST] = {0};
        for (size_t j = 0; j < p.columns; j++) {
            point[j] = unit * (random_below(&r, 201) - 100);
            x[j] = bw_between(random_below(&r, 4) ? -INFINITY : point[j], INFINITY);
        }
        for (int rows = 2 + random_below(&r, 3 * (int)p.columns); rows--;) {
            bw_interval *row = bw_polyhedron_add_row(&p);
            assert_non_null(row);
            double value = 0;
            for (size_t j = 0; j < p.columns; j++) {
                row[j] = bw_point(random_below(&r, 3) ? random_below(&r, 19) - 9 : 0);
                value += row[j].hi * point[j];
            }
            row[p.columns] =
                bw_between(random_below(&r, 2) ? -INFINITY : value, value + random_below(&r, 2));
        }
        const bw_rounding nearest = bw_round_upward();
        bw_polyhedron_narrow(&p, x);
        bw_round_restore(nearest);
        for (size_t j = 0; j < p.columns; j++)
            assert_true(bw_is_subset(bw_point(point[j]), x[j]));
        bounded += bw_is_bounded(x[0]);
        free(p.rows.at);
    }
    assert_true(3 * bounded > rounds(2000));
}

static bw_truth judge(const char *constraints, double lo, double hi)
{
    char text[200] = "";
    APPEND(text, "variables x in [-30, 30]; constraints %s; end", constraints);
    bw_model *model = parse(text);
    bw_interval x = bw_between(lo, hi);
    const bw_truth truth = bw_judge_simplest_point(model, &x, NULL, 0);
    bw_model_free(model);
    return truth;
}

TEST(the_simplest_rational_is_judged_exactly)
{
    assert_int_equal(judge("3*x = 80", 26.66666, 26.66667), BW_TRUE);
    assert_int_equal(judge("3*x < 80", 26.66666, 26.66667), BW_FALSE);
    assert_int_equal(judge("7*x = -22", -3.1429, -3.1428), BW_TRUE);
    assert_int_equal(judge("sqrt(x) = 2/3 and exp(9*x - 4) = 1", 0.4444, 0.4445), BW_TRUE);
    assert_int_equal(judge("pi*x = 0 or x > 9", -1e-9, 1e-9), BW_TRUE);
    assert_int_equal(judge("sin(pi*x) = 0", 0.999, 1.001), BW_UNKNOWN);
    assert_int_equal(judge("1/x >= 0", -1e-9, 1e-9), BW_UNKNOWN);
    assert_int_equal(judge("x >= 0", 30.5, 31.5), BW_FALSE);
}

RUN_TESTS(CASE(a_series_holds_its_value_at_every_point),
          CASE(a_planted_root_is_within_the_algebraic_bounds_and_is_reported),
          CASE(a_polyhedron_keeps_a_planted_point), CASE(the_simplest_rational_is_judged_exactly))
