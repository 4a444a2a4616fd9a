/* Objectives: the optimum is enclosed at every moment, and no optimal solution is lost. */
#include "tests/support/formula.h"
#include "tests/support/labels.h"

/* A solution beyond the enclosure refutes it. So does an incumbent that falls short of it. */
static void check_optimum(rng *r, const formula *f, const bw_model *model, const paving *p,
                          const char *how)
{
    const bool is_maximum = model->sense == BW_MAXIMIZE;
    const double *optimum = p->summary.optimum;
    bw_interval value;
    for (int trial = 0; trial < 60; trial++) {
        double point[3];
        random_domain_point(r, model, NULL, point);
        if (formula_holds(f, point) == YES &&
            oracle_evaluate(&model->graph, model->objective, point, &value) == YES &&
            (is_maximum ? bw_lo(value) > optimum[1] : value.hi < optimum[0]))
            fail_msg("(%a, %a, %a) beats the optimum of %s with %s", point[0], point[1], point[2],
                     model->source, how);
    }
    assert_int_equal(p->summary.boxes[BW_CERTIFIED],
                     optimum[!is_maximum] * (is_maximum ? -1 : 1) < INFINITY);
    if (!p->summary.boxes[BW_CERTIFIED])
        return;
    const double *row = row_at(p, 0), corner[3] = {row[1], row[3], row[5]};
    assert_true(oracle_evaluate(&model->graph, model->objective, corner, &value) != NO);
    assert_true(is_maximum ? value.hi >= optimum[0] : bw_lo(value) <= optimum[1]);
    if (!label_holds(model, "", row))
        fail_msg("[%a, %a] [%a, %a] [%a, %a] of %s with %s", row[1], row[2], row[3], row[4], row[5],
                 row[6], model->source, how);
}

TEST(random_optima_are_enclosed_also_after_a_stop)
{
    rng r = {7};
    for (int round = rounds(400); round--;) {
        formula f;
        char objective[1000] = "", text[18000], how[200];
        random_formula(&r, &f, 1 + random_below(&r, 3), true);
        append_random_expression(&r, objective, sizeof objective, 3);
        snprintf(text, sizeof text, "%s %s %s; constraints %s end", random_declarations(&r),
                 round % 2 ? "minimize" : "maximize", objective, f.text);
        const char *split = random_choice(&r, "split"), *search = random_choice(&r, "search"),
                   *contract = random_choice(&r, "contract");
        snprintf(how, sizeof how, "max-nodes=%d threads=1 split=%s search=%s contract=%s",
                 1 + random_below(&r, 150), round % 3 ? "auto" : split, round % 3 ? "auto" : search,
                 round % 3 ? "auto" : contract);
        bw_model *model = bw_model_parse("", text, strlen(text), NULL);
        if (model) {
            paving p = solve_model(model, how);
            check_optimum(&r, &f, model, &p, how);
            paving_free(&p);
        }
        bw_model_free(model);
        formula_free(&f);
    }
}

TEST(integer_optima_agree_with_enumeration)
{
    rng r = {8};
    for (int round = rounds(100); round--;) {
        int k[6], best = INT32_MAX, values[13][13];
        for (int i = 0; i < 6; i++)
            k[i] = random_below(&r, 11) - 5;
        char text[300];
        snprintf(text, sizeof text,
                 "variables x integer in [-6, 6]; y integer in [-6, 6]; minimize (%d)*x^2 + "
                 "(%d)*x*y + (%d)*y; "
                 "constraints (%d)*x + (%d)*y^2 <= %d; x != y; end",
                 k[0], k[1], k[2], k[3], k[4], k[5]);
        for (int x = -6; x <= 6; x++)
            for (int y = -6; y <= 6; y++) {
                const bool is_solution = k[3] * x + k[4] * y * y <= k[5] && x != y;
                const int value = values[x + 6][y + 6] =
                    is_solution ? k[0] * x * x + k[1] * x * y + k[2] * y : INT32_MAX;
                best = value < best ? value : best;
            }
        paving p = solve(text, round % 2 ? "threads=3" : "threads=1");
        assert_int_equal(p.summary.status, best == INT32_MAX ? BW_INFEASIBLE : BW_COMPLETE);
        assert_true(best == INT32_MAX ||
                    (p.summary.optimum[0] <= best && p.summary.optimum[1] == best));
        for (int x = -6; x <= 6 && best < INT32_MAX; x++)
            for (int y = -6; y <= 6; y++)
                assert_true(values[x + 6][y + 6] > best ||
                            count_holding(&p, BW_KIND_COUNT, (double[]){x, y}));
        paving_free(&p);
    }
}

TEST(known_optima_are_reached_within_the_gap)
{
    static const struct {
        const char *model;
        double optimum;
    } cases[] = {
        {"x; minimize x^2 - x", -0.25},
        {"x; y; maximize x + y; constraints x^2 + y^2 = 8", 4},
        {"x in [0, 1]; minimize x; constraints x > 0.5", 0.5},
        {"x in [-1, 1]; minimize sqrt(x) + 3", 3},
        {"x in [0, 1]; maximize 7", 7},
        {"x in [0, 9]; y in [0, 9]; minimize -x - 2*y; constraints x*y = 0; x + y = 1; 2*x + 2*y = "
         "2",
         -2},
        {"x in [-9, 9]; y; minimize (x - 1)^2; constraints x <= -1 or x >= 2.5", 2.25},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[300];
        snprintf(text, sizeof text, "variables %s; end", cases[i].model);
        paving p = solve(text, "gap=1e-6 max-nodes=100000");
        const double lo = p.summary.optimum[0], hi = p.summary.optimum[1];
        if (p.summary.status != BW_COMPLETE ||
            !(lo <= cases[i].optimum && cases[i].optimum <= hi) ||
            hi - lo > 1e-6 * fmax(1, fabs(cases[i].optimum)))
            fail_msg("%s: [%.17g, %.17g]", text, lo, hi);
        paving_free(&p);
    }
}

TEST(unbounded_models_say_so_and_others_do_not)
{
    static const char *const models[] = {
        "x; minimize x", "x; y; maximize x; constraints y >= x^2", "x in [-1, 1]; minimize 1/x",
        "x; y; minimize x + y; constraints x = 2*y", "x in [-1e200, 0]; minimize x"};
    for (size_t i = 0; i < BW_COUNT(models); i++) {
        char text[300];
        snprintf(text, sizeof text, "variables %s; end", models[i]);
        paving p = solve(text, "max-nodes=100000");
        if (p.summary.status != BW_COMPLETE || p.summary.is_unbounded != (i + 1 < BW_COUNT(models)))
            fail_msg("%s: [%g, %g]", text, p.summary.optimum[0], p.summary.optimum[1]);
        paving_free(&p);
    }
}

RUN_TESTS(CASE(random_optima_are_enclosed_also_after_a_stop),
          CASE(integer_optima_agree_with_enumeration),
          CASE(known_optima_are_reached_within_the_gap),
          CASE(unbounded_models_say_so_and_others_do_not))
