/* The promise, on whole solves: no solution is lost, and an inner box holds only solutions. */
#include "core/kernel/kernel.h"
#include "tests/support/oracle.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

/* Returns whether the planted point is known to be a solution. */
static bool random_model(rng *r, char *text, size_t size, const double planted[3])
{
    static const char *const relations[] = {"<=", ">=", "<", ">", "<=", "in"};
    snprintf(text, size, "variables x in [-2, 2]; y in [-1, 3]; z in [%s]; constraints ",
             random_below(r, 8) ? "-1, 1" : "-oo, oo");
    bool is_planted = true;
    for (int count = 1 + random_below(r, 3); count--;) {
        char expression[2000] = "", one[2200];
        append_random_expression(r, expression, sizeof expression, 1 + random_below(r, 3));
        const char *relation = relations[random_below(r, BW_COUNT(relations))];
        snprintf(one, sizeof one, "variables x; y; z; constraints %s <= 0 end", expression);
        bw_model *model = bw_model_parse("", one, strlen(one), NULL);
        bw_interval value = {0};
        if (!model)
            continue;
        bool is_known = oracle_evaluate(&model->graph, model->comparisons.at[0].expression, planted,
                                        &value) == YES &&
                        bw_magnitude(value) < 1e9;
        bw_model_free(model);
        char *end = text + strlen(text);
        size_t room = size - strlen(text);
        if (is_known && relation[0] == 'i') /* an equation, as sharp as the value is known */
            snprintf(end, room, "%s = [%.800g, %.800g]; ", expression, bw_lo(value), value.hi);
        else if (is_known)
            snprintf(end, room, "%s %s %.3f; ", expression, relation,
                     value.hi + (relation[0] == '<' ? 0.1 : -0.1));
        else
            snprintf(end, room, "%s >= 0; ", expression);
        is_planted &= is_known && bw_width(value) < 0.01;
    }
    snprintf(text + strlen(text), size - strlen(text), "end");
    return is_planted;
}

static void check_points(rng *r, const bw_model *model, const paving *p, const char *text)
{
    for (int trial = 0; trial < 40; trial++) {
        double point[3];
        for (size_t v = 0; v < 3; v++)
            point[v] =
                random_point_in(r, bw_meet(model->variables.at[v].domain, bw_between(-9, 9)));
        if (oracle_is_solution(model, point) == YES && !count_holding(p, BW_KIND_COUNT, point))
            fail_msg("lost (%a, %a, %a) of %s", point[0], point[1], point[2], text);
        const double *row = p->count ? row_at(p, random_bits(r) % p->count) : NULL;
        for (size_t v = 0; row && v < 3; v++)
            point[v] = random_point_in(r, bw_between(row[1 + 2 * v], row[2 + 2 * v]));
        if (row && row[0] == BW_INNER && oracle_is_solution(model, point) == NO)
            fail_msg("(%a, %a, %a) is inner in %s", point[0], point[1], point[2], text);
    }
}

TEST(random_models_keep_the_promise)
{
    rng r = {1};
    for (int round = rounds(500); round--;) {
        double planted[3];
        for (int v = 0; v < 3; v++)
            planted[v] =
                random_below(&r, 3) ? random_between(&r, -1, 1) : random_below(&r, 5) * 0.5 - 1;
        char text[12000], options[200];
        bool is_planted = random_model(&r, text, sizeof text, planted);
        const char *split = random_choice(&r, "split"), *search = random_choice(&r, "search"),
                   *contract = random_choice(&r, "contract");
        snprintf(options, sizeof options,
                 "eps=0.2 max-nodes=600 threads=1 split=%s search=%s contract=%s isa=%s %s", split,
                 search, contract, round % 2 ? "auto" : "portable",
                 round % 5 ? "" : "no-eliminate");
        bw_model *model = parse(text);
        paving p = solve_model(model, options);
        if (is_planted && !count_holding(&p, BW_KIND_COUNT, planted))
            fail_msg("lost (%a, %a, %a) of %s with %s", planted[0], planted[1], planted[2], text,
                     options);
        check_points(&r, model, &p, text);
        paving_free(&p);
        bw_model_free(model);
    }
}

TEST(a_finished_paving_does_not_depend_on_how_it_was_run)
{
    static const char *const models[][2] = {{TORUS, "eps=0.2"},
                                            {FLOWER, "eps=0.03"},
                                            {FLOWER, "eps=0.05 split=round-robin"},
                                            {"variables x in [-20,20]; y in [-3,3]; constraints "
                                             "chi(x, sin(x), ln(x)) >= y^3; tan(y) <= x; end",
                                             "eps=0.05 split=trisect"}};
    static const char *const ways[] = {
        "threads=2",         "threads=16 search=dfs",  "threads=3 search=bfs",
        "threads=1 batch=1", "threads=3 search=dmdfs", "threads=2 search=mdfs"};
    for (size_t m = 0; m < BW_COUNT(models); m++) {
        char options[100];
        snprintf(options, sizeof options, "%s threads=1 search=dfs", models[m][1]);
        paving first = solve(models[m][0], options);
        assert_true(first.count > 500);
        for (size_t w = 0; w < BW_COUNT(ways); w++) {
            snprintf(options, sizeof options, "%s %s", models[m][1], ways[w]);
            paving other = solve(models[m][0], options);
            assert_int_equal(other.summary.nodes, first.summary.nodes);
            assert_same_boxes(&first, &other);
            paving_free(&other);
        }
        paving_free(&first);
    }
}

TEST(inner_boxes_overlap_nothing_and_undecided_ones_are_narrow)
{
    paving p = solve(FLOWER, "eps=0.05");
    for (size_t i = 0; i < p.count; i++) {
        const double *a = row_at(&p, i);
        assert_true(a[0] == BW_INNER || (a[2] - a[1] <= 0.05 && a[4] - a[3] <= 0.05));
        for (size_t j = 0; j < p.count && a[0] == BW_INNER; j++) {
            const double *b = row_at(&p, j);
            assert_true(i == j || a[2] <= b[1] || b[2] <= a[1] || a[4] <= b[3] || b[4] <= a[3]);
        }
    }
    const double *volume = p.summary.volume;
    assert_true(volume[BW_INNER] < M_PI &&
                M_PI < volume[BW_INNER] + volume[BW_UNDECIDED] + volume[BW_CERTIFIED]);
    paving_free(&p);
}

static double inner_share(const char *options)
{
    paving p =
        solve("variables x in [1, 50]; y in [-1.5, 1]; constraints cos(ln(x)) > y; end", options);
    paving_free(&p);
    return p.summary.volume[BW_INNER] /
           (p.summary.volume[BW_INNER] + p.summary.volume[BW_UNDECIDED]);
}

TEST(elimination_raises_the_inner_share)
{
    assert_true(inner_share("eps=0.4") >= 0.92);
    assert_true(inner_share("eps=0.4 no-eliminate") < inner_share("eps=0.4"));
}

TEST(edges_of_relations_and_domains)
{
    static const struct {
        const char *constraints;
        double point;
        bool is_covered, may_be_inner;
    } cases[] = {
        {"x < 1", 1, true, false},
        {"x < 0; x > 0", 0, false, false},
        {"1/x^2 >= 0", 0, true, false},
        {"x^0 + x = 0.5", -0.5, true, true},
        {"x^(0.1*20) = 4", -2, true, true},
        {"chi(x, -x, sqrt(x)) = 2", -2, true, true},
        {"0*ln(x) <= 1", -1, false, false},
        {"ln(x)^0 >= 0", -1, false, false},
        {"x <= 1/0", 0, false, false},
        {"x <= 0.1", 0.1, true, false},
        {"x in [0, 0.1]", 0.1, true, false},
        {"0.1 + 0.2 = 0.3", 3, true, true},
        {"x^x >= 0", 0, true, false},
        {"x <= tan(pi/2)", -4, true, false},
        {"x - 1/3 > 0; x - 0.33333333333333333333334 < 0", 1.0 / 3, true, false},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x in [-5, 5]; constraints %s end",
                 cases[i].constraints);
        paving p = solve(text, "eps=0.01 threads=1");
        /* A point that is no solution may be left out; it must be if it is far from any. */
        bool is_covered = count_holding(&p, BW_KIND_COUNT, &cases[i].point),
             is_inner = count_holding(&p, BW_INNER, &cases[i].point);
        if (is_covered != cases[i].is_covered || (is_inner && !cases[i].may_be_inner))
            fail_msg("%s", cases[i].constraints);
        paving_free(&p);
    }
}

TEST(unbounded_domains_end)
{
    paving p =
        solve("variables x; y; constraints x*y = 1; x - y = 0; end", "eps=1e-6 contract=hc4");
    assert_int_equal(p.summary.status, BW_COMPLETE);
    assert_true(count_holding(&p, BW_KIND_COUNT, (double[]){1, 1}) &&
                count_holding(&p, BW_KIND_COUNT, (double[]){-1, -1}));
    paving_free(&p);
    p = solve("variables x; constraints x^2 >= 4; end", "");
    assert_true(count_holding(&p, BW_INNER, (double[]){-DBL_MAX}) &&
                isinf(p.summary.volume[BW_INNER]));
    paving_free(&p);
}

TEST(boxes_that_doubles_cannot_split_are_undecided)
{
    paving p = solve(
        "variables x in [1e17, 100000000000000064]; constraints x - x*1 + sin(x) = [-2, 2]; end",
        "eps=1e-3 contract=hc4");
    assert_int_equal(p.summary.boxes[BW_UNDECIDED], 4);
    paving_free(&p);
}

RUN_TESTS(CASE(random_models_keep_the_promise),
          CASE(a_finished_paving_does_not_depend_on_how_it_was_run),
          CASE(inner_boxes_overlap_nothing_and_undecided_ones_are_narrow),
          CASE(elimination_raises_the_inner_share), CASE(edges_of_relations_and_domains),
          CASE(unbounded_domains_end), CASE(boxes_that_doubles_cannot_split_are_undecided))
