/* Ranges: each end is enclosed at every moment, with a proved solution, and to the gap at the end.
 */
#include "tests/support/formula.h"
#include "tests/support/labels.h"

static bw_solver *find_ranges(const bw_model *model, const char *how)
{
    bw_options *options = parse_options(how);
    bw_error error;
    assert_true(bw_options_set(options, "ranges", NULL, NULL));
    bw_solver *solver = bw_solver_new(model, options, &error);
    bw_options_free(options);
    if (!solver || !bw_solver_run(solver, &error))
        fail_msg("%s: %s with %s", error.message, model->source, how);
    return solver;
}

/* The true ends are doubles, so there is no tolerance. */
static void check_range(const bw_solver *solver, size_t index, double least, double greatest)
{
    const bw_value_range *r = bw_solver_range(solver, index);
    const bw_summary *summary = bw_solver_summary(solver);
    const double allowed = fmax(summary->gap * (greatest - least), summary->eps);
    const bool is_tight =
        r->lower[1] - r->lower[0] <= allowed && r->upper[1] - r->upper[0] <= allowed;
    if (!(r->lower[0] <= least && least <= r->lower[1] && r->upper[0] <= greatest &&
          greatest <= r->upper[1]) ||
        (summary->status == BW_COMPLETE && !is_tight))
        fail_msg("%s is from %g to %g, not [%a, %a] to [%a, %a], in %s", r->name, least, greatest,
                 r->lower[0], r->lower[1], r->upper[0], r->upper[1],
                 bw_solver_model(solver)->source);
}

/* Two ellipses, or their edges. Over (x - a)^2/(3s)^2 + (y - b)^2/(4s)^2 <= 1, x + y is within 5s
 * of a + b. */
TEST(ellipses_have_their_known_ranges)
{
    rng r = {19};
    for (int round = rounds(60); round--;) {
        char parts[2][100], text[400], how[100];
        double least[3] = {INFINITY, INFINITY, INFINITY},
               most[3] = {-INFINITY, -INFINITY, -INFINITY};
        for (int i = 0; i < 2; i++) {
            const double a = random_below(&r, 41) - 20, b = random_below(&r, 41) - 20,
                         s = (1 + random_below(&r, 16)) / 8.0, centres[] = {a, b, a + b};
            snprintf(parts[i], sizeof parts[i], "((x - (%g))/%g)^2 + ((y - (%g))/%g)^2 %s 1", a,
                     3 * s, b, 4 * s, round % 2 ? "=" : "<=");
            for (int k = 0; k < 3; k++) {
                least[k] = fmin(centres[k] - (3 + k) * s, least[k]);
                most[k] = fmax(centres[k] + (3 + k) * s, most[k]);
            }
        }
        snprintf(text, sizeof text, "variables %s constraints s = x + y; %s or %s; end",
                 round % 5 ? "x in [-99, 99]; y in [-99, 99];" : "x; y;", parts[0], parts[1]);
        const bool stops = round % 3 == 0;
        snprintf(how, sizeof how, "vars=x,y,s gap=1e-%d threads=%d max-nodes=%d",
                 1 + random_below(&r, 5), 1 + (round % 4 == 0),
                 stops ? 1 + random_below(&r, 20) : 100000);
        bw_model *model = parse(text);
        bw_solver *solver = find_ranges(model, how);
        if (!stops && bw_solver_summary(solver)->status != BW_COMPLETE)
            fail_msg("the gap stays open: %s with %s", text, how);
        for (size_t k = 0; k < 3; k++)
            check_range(solver, k, least[k], most[k]);
        bw_solver_free(solver);
        bw_model_free(model);
    }
}

TEST(integer_ranges_agree_with_enumeration)
{
    rng r = {20};
    for (int round = rounds(60); round--;) {
        int k[5], least[3] = {999, 999, 999}, most[3] = {-999, -999, -999};
        for (int i = 0; i < 5; i++)
            k[i] = random_below(&r, 11) - 5;
        char text[300];
        snprintf(text, sizeof text,
                 "variables x integer in [-6, 6]; y integer in [-6, 6]; constraints "
                 "e = (%d)*x*y + (%d)*y; (%d)*x + (%d)*y^2 <= %d; x != y; end",
                 k[0], k[1], k[2], k[3], k[4]);
        for (int x = -6; x <= 6; x++)
            for (int y = -6; y <= 6; y++)
                for (int i = 0; i < 3 && k[2] * x + k[3] * y * y <= k[4] && x != y; i++) {
                    const int value = (int[]){x, y, k[0] * x * y + k[1] * y}[i];
                    least[i] = value < least[i] ? value : least[i];
                    most[i] = value > most[i] ? value : most[i];
                }
        bw_model *model = parse(text);
        bw_solver *solver = find_ranges(model, "vars=x,y,e gap=1e-4 threads=1");
        const bool is_empty = least[0] > most[0];
        assert_int_equal(bw_solver_summary(solver)->status, is_empty ? BW_INFEASIBLE : BW_COMPLETE);
        for (size_t i = 0; i < 3 && !is_empty; i++)
            check_range(solver, i, least[i], most[i]);
        bw_solver_free(solver);
        bw_model_free(model);
    }
}

/* Tangents of the unit circle in 200 directions, among them the axes. */
TEST(many_bands_close_in_few_nodes)
{
    bw_model *model = parse("variables x in [-9, 9]; y in [-9, 9]; constraints for i = 1:200; "
                            "sinh(cos(i*pi/200)*(x + y) + sin(i*pi/200)*y) in [-sinh(1), sinh(1)];"
                            " end; s = x + y; end");
    bw_solver *solver = find_ranges(model, "vars=s,y gap=1e-4 threads=1 max-nodes=300");
    assert_int_equal(bw_solver_summary(solver)->status, BW_COMPLETE);
    check_range(solver, 0, -1, 1);
    check_range(solver, 1, -1, 1);
    bw_solver_free(solver);
    bw_model_free(model);
}

/* The fourth range is that of the objective, which the model also has as an abbreviation. */
static void check_random_points(rng *r, const formula *f, const bw_solver *solver)
{
    const bw_model *model = bw_solver_model(solver);
    const size_t count = bw_solver_summary(solver)->ranges;
    for (int trial = 0; trial < 40; trial++) {
        double point[3];
        bw_interval value = bw_entire();
        random_domain_point(r, model, NULL, point);
        if (formula_holds(f, point) != YES ||
            (count > 3 && oracle_evaluate(&model->graph, model->objective, point, &value) != YES))
            continue;
        for (size_t i = 0; i < count; i++) {
            const bw_value_range *range = bw_solver_range(solver, i);
            const bw_interval x = i < 3 ? bw_point(point[i]) : value;
            if (x.hi < range->lower[0] || bw_lo(x) > range->upper[1])
                fail_msg("(%a, %a, %a) is outside the range of %s in %s", point[0], point[1],
                         point[2], range->name, model->source);
        }
    }
}

static void check_solutions(const bw_solver *solver)
{
    const bw_model *model = bw_solver_model(solver);
    for (size_t v = 0; v < 3; v++) {
        const bw_value_range *range = bw_solver_range(solver, v);
        const double *lowest = range->solutions[0], *highest = range->solutions[1];
        assert_true(range->lower[1] == (lowest ? lowest[2 + 2 * v] : INFINITY));
        assert_true(range->upper[0] == (highest ? highest[1 + 2 * v] : -INFINITY));
        if (lowest && !(label_holds(model, "", lowest) && label_holds(model, "", highest)))
            fail_msg("an end of %s has no solution in %s", range->name, model->source);
    }
}

TEST(random_solutions_lie_in_the_ranges_also_after_a_stop)
{
    rng r = {21};
    for (int round = rounds(120); round--;) {
        formula f;
        char expression[1000] = "", text[19000], how[200];
        random_formula(&r, &f, 1 + random_below(&r, 3), true);
        append_random_expression(&r, expression, sizeof expression, 3);
        snprintf(text, sizeof text, "%s minimize %s; constraints e = %s; %s end",
                 random_declarations(&r), expression, expression, f.text);
        const bool is_plain = round % 3;
        snprintf(how, sizeof how,
                 "vars=x,y,z%s max-nodes=%d threads=1 search=%s split=%s contract=%s",
                 round % 2 ? ",e" : "", 1 + random_below(&r, 100),
                 is_plain ? "auto" : (const char *[]){"dfs", "bfs", "dmdfs"}[random_below(&r, 3)],
                 is_plain ? "auto" : random_choice(&r, "split"),
                 is_plain ? "auto" : random_choice(&r, "contract"));
        bw_model *model = bw_model_parse("", text, strlen(text), NULL);
        if (model) {
            bw_solver *solver = find_ranges(model, how);
            check_random_points(&r, &f, solver);
            check_solutions(solver);
            bw_solver_free(solver);
        }
        bw_model_free(model);
        formula_free(&f);
    }
}

RUN_TESTS(CASE(ellipses_have_their_known_ranges), CASE(integer_ranges_agree_with_enumeration),
          CASE(many_bands_close_in_few_nodes),
          CASE(random_solutions_lie_in_the_ranges_also_after_a_stop))
