/* Choices and discrete variables, on whole solves. */
#include "core/problem/logic.h"
#include "core/contract/propagate.h"
#include "strategies/branch/pieces.h"
#include "strategies/branch/split.h"
#include "tests/support/formula.h"
#include "tests/support/labels.h"

static void check_points(rng *r, const formula *f, const bw_model *model, const paving *p,
                         const char *how)
{
    for (int trial = 0; trial < 40; trial++) {
        double point[3];
        random_domain_point(r, model, NULL, point);
        if (formula_holds(f, point) == YES && !count_holding(p, BW_KIND_COUNT, point))
            fail_msg("lost (%a, %a, %a) of %s with %s", point[0], point[1], point[2], model->source,
                     how);
        const double *row = p->count ? row_at(p, random_bits(r) % p->count) : NULL;
        if (!row || row[0] != BW_INNER)
            continue;
        random_domain_point(r, model, row, point);
        if (formula_holds(f, point) == NO)
            fail_msg("(%a, %a, %a) is inner in %s with %s", point[0], point[1], point[2],
                     model->source, how);
    }
}

static void check_certified(rng *r, const bw_model *model, const paving *p, const char *how)
{
    for (int trial = 0; trial < 10 && p->count; trial++) {
        const double *row = row_at(p, random_bits(r) % p->count);
        if (row[0] == BW_CERTIFIED && !label_holds(model, "", row))
            fail_msg("[%a, %a] [%a, %a] [%a, %a] of %s with %s", row[1], row[2], row[3], row[4],
                     row[5], row[6], model->source, how);
    }
}

TEST(random_formulas_agree_with_their_truth_at_points)
{
    rng r = {5};
    for (int round = rounds(600); round--;) {
        formula f;
        char text[17000], how[200];
        random_formula(&r, &f, 1 + random_below(&r, 4), round % 2);
        snprintf(text, sizeof text, "%s constraints %s end", random_declarations(&r), f.text);
        const char *split = random_choice(&r, "split"), *search = random_choice(&r, "search"),
                   *contract = random_choice(&r, "contract");
        snprintf(how, sizeof how,
                 "eps=0.3 max-nodes=500 threads=1 split=%s search=%s contract=%s %s %s", split,
                 search, round % 3 ? contract : "auto", round % 5 ? "" : "no-eliminate",
                 round % 7 ? "" : "no-simplify");
        bw_model *model = parse(text);
        paving p = solve_model(model, how);
        check_points(&r, &f, model, &p, how);
        if (round % 2)
            check_certified(&r, model, &p, how);
        paving_free(&p);
        bw_model_free(model);
        formula_free(&f);
    }
}

/* a*0.1*x + b*0.1*y*z + c*0.1*element(z, ...) RELATION d*0.1, in tenths. */
typedef struct {
    int a, b, c, d, relation;
} tenths;

static bool holds(tenths t, int x, int y, int z)
{
    static const int table[] = {0, 7, -2, 4, 0, 3};
    const int excess = t.a * x + t.b * y * z + t.c * table[z < 1 ? 0 : z] - t.d;
    const bool truths[] = {excess <= 0, excess > 0, excess == 0, excess != 0};
    return (z >= 1 || !t.c) && truths[t.relation];
}

static tenths random_tenths(rng *r, char *text, size_t size, const char *after)
{
    static const char *const relations[] = {"<=", ">", "=", "!="};
    tenths t = {random_below(r, 7) - 3, random_below(r, 5) - 2, random_below(r, 2), 0, 0};
    t.d = random_below(r, 13) - 6;
    t.relation = random_below(r, 4);
    const char *unit = random_below(r, 2) ? "0.1" : "1";
    snprintf(text + strlen(text), size - strlen(text), "%d*%s*x + %d*%s*y*z + %s*%s %s %d*%s%s",
             t.a, unit, t.b, unit, unit, t.c ? "element(z, (7, -2, 4, 0, 3))" : "0",
             relations[t.relation], t.d, unit, after);
    return t;
}

TEST(small_integer_models_agree_with_enumeration)
{
    rng r = {6};
    for (int round = rounds(200); round--;) {
        char text[2000] =
            "variables x integer in [-4, 5]; y in {-3, 0, 1, 2}; z integer in [0, 5]; constraints ",
             how[100];
        tenths t[4];
        for (int i = 0; i < 4; i++)
            t[i] = random_tenths(&r, text, sizeof text,
                                 (const char *[]){" or ", " and ", "; ", " end"}[i]);
        const char *contract = random_choice(&r, "contract");
        snprintf(how, sizeof how, "threads=%d contract=%s search=%s", 1 + round % 2, contract,
                 random_choice(&r, "search"));
        paving p = solve(text, how);
        assert_int_equal(p.summary.boxes[BW_INNER], p.count);
        for (int i = 0; i < 10 * 6 * 6; i++) {
            const int x = i % 10 - 4, y = i / 10 % 6 - 3, z = i / 60;
            const bool is_solution =
                y != -2 && y != -1 && holds(t[3], x, y, z) &&
                (holds(t[0], x, y, z) || (holds(t[1], x, y, z) && holds(t[2], x, y, z)));
            if (count_holding(&p, BW_INNER, (double[]){x, y, z}) != is_solution)
                fail_msg("(%d, %d, %d) in %s with %s", x, y, z, text, how);
        }
        paving_free(&p);
    }
}

TEST(a_paving_with_choices_does_not_depend_on_how_it_was_run)
{
    static const char model[] =
        "variables x in [-4, 4]; y in [-4, 4]; n integer in [1, 5]; constraints n != 3; "
        "(x - n/2)^2 + y^2 <= 1 or (x + 2)^2 + (y - 1)^2 = 1 or (y < -2 and (x < -1 or x*y < -n)); "
        "end";
    static const char *const splits[] = {"auto", "multi", "multi-holes"};
    static const char *const ways[] = {"threads=3", "threads=1 batch=1 search=bfs",
                                       "threads=2 search=dmdfs"};
    for (size_t s = 0; s < BW_COUNT(splits); s++) {
        char how[100];
        snprintf(how, sizeof how, "eps=0.1 split=%s threads=1 search=dfs", splits[s]);
        paving first = solve(model, how);
        assert_true(first.summary.boxes[BW_INNER] > 50 && first.summary.boxes[BW_CERTIFIED] > 50);
        for (size_t w = 0; w < BW_COUNT(ways); w++) {
            snprintf(how, sizeof how, "eps=0.1 split=%s %s", splits[s], ways[w]);
            paving other = solve(model, how);
            assert_same_boxes(&first, &other);
            paving_free(&other);
        }
        paving_free(&first);
    }
}

TEST(boxes_of_each_kind)
{
    static const struct {
        const char *model;
        uint64_t inner, certified, undecided;
    } cases[] = {
        {"x in [-3, 3]; constraints x^2 = 2 or x^2 = 3 or x = 0", 0, 5, 0},
        {"x in [-3, 3]; n integer in [1, 3]; constraints x^2 = n", 0, 6, 0},
        {"x in [0, 3]; d in {0.1, 0.2, 0.3}; constraints d != 0.2; x^2 = d", 0, 2, 0},
        {"x in [-3, 3]; constraints x^2 = 2 or x >= 2", 2, 2, 0},
        {"x in [0, 3]; constraints x <= 1 or x >= 1", 1, 0, 0},
        {"x in [0, 3]; constraints x <= 1 => x >= 2 => x = 7", 1, 0, 0},
        {"x in [0, 3]; constraints x in {0.5, 2, 7}", 0, 2, 0},
        {"x in [-9, 9]; y in [-9, 9]; constraints x = 1 or y = 2; x = 3 or y = 4; x + y = 5", 0, 2,
         0},
        {"d in {0.207, 0.225, 0.244}; constraints d <= 0.225", 2, 0, 0},
        {"d in {0.1, 1}; x in [0, 1]; constraints d + 0*x <= #3fb9999999999999", 0, 0, 0},
        {"n in [-1e15, 1e15]; constraints integer(n); n != 7", 2, 0, 0},
        {"n integer in [0.2, 0.8]; constraints n >= 0", 0, 0, 0},
        {"n integer in [0, 9007199254740992]; constraints n >= 9007199254740991; n - "
         "9007199254740991 != 0",
         1, 0, 0},
        {"k in [0, 9]; constraints element(k, (5, 6, 5)) = 5; integer(k)", 2, 0, 0},
        {"not in [0, 1]; constraints not <= 2", 1, 0, 0},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[300];
        snprintf(text, sizeof text, "variables %s; end", cases[i].model);
        paving p = solve(text, "threads=2");
        const uint64_t *boxes = p.summary.boxes;
        if (boxes[BW_INNER] != cases[i].inner || boxes[BW_CERTIFIED] != cases[i].certified ||
            boxes[BW_UNDECIDED] != cases[i].undecided)
            fail_msg("%s: %d, %d, %d", text, (int)boxes[0], (int)boxes[1], (int)boxes[2]);
        paving_free(&p);
    }
}

TEST(a_multi_split_drops_the_holes_at_once)
{
    paving p = solve("variables x in [0, 100]; constraints x in [1, 2] or x in [3, 4] or x in [5, "
                     "6] or x in [90, 91] end",
                     "split=multi-holes no-eliminate contract=hc4");
    assert_int_equal(p.summary.nodes, 5);
    assert_true(p.summary.volume[BW_INNER] == 4);
    paving_free(&p);
}

/* Discs of radius 1 at x = 0, 3, 6 and so on. */
static bw_model *row_of_discs(int count)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "variables x in [-2, %d]; y in [-2, 2]; constraints", 3 * count);
    for (int i = 0; i < count; i++)
        fprintf(out, " %s (x - %d)^2 + y^2 <= 1", i ? "or" : "", 3 * i);
    fprintf(out, " end");
    fclose(out);
    bw_model *model = parse(text);
    free(text);
    return model;
}

TEST(a_walk_over_a_large_choice_visits_only_what_is_alive)
{
    enum { COUNT = 1000, CHOICE = 1 };
    static const uint32_t kept[] = {63, 64, COUNT - 1};
    bw_model *model = row_of_discs(COUNT);
    const bw_shape shape = bw_shape_of(2, COUNT);
    bw_box **boxes = bw_batch_create(&shape);
    for (size_t i = 0; i < BW_COUNT(kept); i++) {
        bw_box_wake_all(&shape, boxes[i]);
        bw_keep_only(model, &shape, boxes[i], CHOICE + 1 + kept[i]);
    }
    uint32_t a = 0;
    for (size_t i = 0; i < BW_COUNT(kept); i++)
        assert_int_equal(a = bw_next_alternative(model, &shape, boxes, 7, CHOICE, a),
                         CHOICE + 1 + kept[i]);
    assert_int_equal(bw_next_alternative(model, &shape, boxes, 7, CHOICE, a), 0);
    free(boxes);
    bw_model_free(model);
}

TEST(a_paving_of_a_large_choice_does_not_depend_on_how_it_was_run)
{
    bw_model *model = row_of_discs(600);
    paving first = solve_model(model, "eps=0.5 threads=1 batch=1"),
           other = solve_model(model, "eps=0.5 threads=3");
    for (int i = 0; i < 600; i++)
        assert_true(count_holding(&first, BW_KIND_COUNT, (double[]){3 * i + 1, 0}));
    assert_same_boxes(&first, &other);
    paving_free(&first);
    paving_free(&other);
    bw_model_free(model);
}

TEST(a_node_walks_only_the_comparisons_that_are_live)
{
    enum { COUNT = 2000 };
    bw_model *model = row_of_discs(COUNT);
    bw_problem problem;
    bw_binding b;
    assert_true(bw_problem_compile(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(bw_binding_init(&b, &problem));
    bw_box **boxes = bw_boxes_create(&problem.shape, 2);
    bw_initial_box(&problem, boxes[0]);
    bw_initial_box(&problem, boxes[1]);
    bw_find_binding(&b, &problem, boxes, 3);
    assert_true(b.live.count == COUNT && b.open_choices.count == 1);
    bw_keep_only(model, &problem.shape, boxes[0], 2 + 700);
    bw_keep_only(model, &problem.shape, boxes[1], 2 + 1500);
    bw_find_binding(&b, &problem, boxes, 3);
    assert_true(b.live.count == 2 && !b.open_choices.count && !b.open[1]);
    for (size_t c = 0; c < COUNT; c++)
        assert_int_equal(b.binds[c], c == 700 ? 1 : c == 1500 ? 2 : 0);
    free(boxes);
    bw_binding_free(&b);
    bw_problem_free(&problem);
    bw_model_free(model);
}

/* Were they to come off a few at a time, the splits would take quadratic time. */
TEST(many_alternatives_are_shared_evenly_among_the_pieces)
{
    enum { COUNT = 2000 };
    static bw_interval ranges[COUNT];
    for (int i = 0; i < COUNT; i++)
        ranges[i] = bw_between(3 * i, 3 * i + 2);
    bw_cutter cutter;
    assert_true(bw_cutter_init(&cutter, COUNT, true));
    const int count = bw_plan_pieces(&cutter, ranges, COUNT, bw_between(0, 3 * COUNT));
    assert_int_equal(count, BW_MAX_CHILDREN);
    for (int k = 0; k < count; k++)
        assert_true(cutter.pieces[k].lo == 300 * k && cutter.pieces[k].hi == 300 * k + 299);
    bw_cutter_free(&cutter);
}

RUN_TESTS(CASE(a_node_walks_only_the_comparisons_that_are_live),
          CASE(many_alternatives_are_shared_evenly_among_the_pieces),
          CASE(a_walk_over_a_large_choice_visits_only_what_is_alive),
          CASE(a_paving_of_a_large_choice_does_not_depend_on_how_it_was_run),
          CASE(random_formulas_agree_with_their_truth_at_points),
          CASE(small_integer_models_agree_with_enumeration),
          CASE(a_paving_with_choices_does_not_depend_on_how_it_was_run), CASE(boxes_of_each_kind),
          CASE(a_multi_split_drops_the_holes_at_once))
