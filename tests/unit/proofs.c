/* Certified boxes, the expensive contractors, and the independent checker. */
#include <unistd.h>

#include "core/base/rounding.h"
#include "core/problem/problem.h"
#include "core/verify/checker.h"
#include "io/run/snapshot.h"
#include "tests/support/labels.h"
#include "tests/support/oracle.h"
#include "tests/support/probe.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

/* e(x, y, z) - e(planted), with the point written in, is exactly 0 there. Returns false if e is
 * not known to be defined there. */
static bool append_planted(rng *r, char *text, size_t size, const double *planted, int k,
                           const char *relation)
{
    char e[1500] = "", model_text[1600];
    append_random_expression(r, e, sizeof e, 1 + random_below(r, 3));
    snprintf(model_text, sizeof model_text, "variables x; y; z; constraints %s <= 0 end", e);
    bw_model *model = bw_model_parse("", model_text, strlen(model_text), NULL);
    bw_interval value;
    bool is_known = model &&
                    oracle_evaluate(&model->graph, model->comparisons.at[0].expression, planted,
                                    &value) == YES &&
                    bw_magnitude(value) < 1e6 && bw_width(value) < 1e-9;
    bw_model_free(model);
    if (!is_known)
        return false;
    char *constraints = strstr(text, "constraints"), rest[6000];
    snprintf(rest, sizeof rest, "%s", constraints);
    snprintf(constraints, size - (size_t)(constraints - text),
             "function f%d(x, y, z) return %s + %c end %s f%d(x, y, z) %s f%d(%g, %g, %g);", k, e,
             "xyz"[k], rest, k, relation, k, planted[0], planted[1], planted[2]);
    return true;
}

TEST(planted_solutions_survive_every_contractor_and_every_label_is_proved_again)
{
    static const char *const contractors[] = {
        "auto", "auto", "linear", "newton", "acid", "hc4,linear,newton", "box,newton"};
    rng r = {5};
    uint64_t certified = 0;
    for (int round = rounds(400); round--;) {
        const double planted[3] = {random_below(&r, 31) / 16.0 - 1, random_below(&r, 31) / 16.0 - 1,
                                   random_below(&r, 31) / 16.0 - 1};
        char text[8000] = "variables x in [-1.5, 1]; y in [-1, 2]; z in [-2, 2]; constraints",
             options[100];
        const int equations = round % 2 ? 3 : random_below(&r, 3),
                  count = equations + (equations < 3 && (!equations || round % 4));
        for (int k = 0; k < count;)
            k += append_planted(&r, text, sizeof text, planted, k, k < equations ? "=" : "<=");
        snprintf(text + strlen(text), sizeof text - strlen(text), " end");
        snprintf(options, sizeof options,
                 "threads=1 search=dfs max-nodes=800 eps=%g contract=%s isa=%s",
                 equations == 3 ? 1e-6 : 0.1, contractors[random_below(&r, BW_COUNT(contractors))],
                 round % 3 ? "auto" : "portable");
        bw_model *model = parse(text);
        paving p = solve_model(model, options);
        if (!count_holding(&p, BW_KIND_COUNT, planted) ||
            (equations == 3 && count_holding(&p, BW_CERTIFIED, planted) > 1))
            fail_msg("(%g, %g, %g) of %s with %s", planted[0], planted[1], planted[2], text,
                     options);
        assert_labels_hold(model, "", &p);
        certified += count_holding(&p, BW_CERTIFIED, planted) > 0;
        paving_free(&p);
        bw_model_free(model);
    }
    assert_true(certified >= (uint64_t)rounds(400) / 10);
}

/* Boxes of many sizes. The even ones hold the point, and the odd ones lie near it. */
static void surround(rng *r, const double *point, bw_box *const *boxes)
{
    for (int lane = 0; lane < BW_BATCH; lane++) {
        const double size = ldexp(1, -random_below(r, 12));
        for (int v = 0; v < 3; v++) {
            const double at = point[v] + lane % 2 * random_between(r, -2 * size, 2 * size);
            boxes[lane]->x[v] =
                bw_between(at - size * random_below(r, 4), at + size * random_below(r, 4));
        }
    }
}

static bool holds_point(const bw_box *box, const double *point)
{
    bool holds = true;
    for (int v = 0; v < 3; v++)
        holds &= bw_is_subset(bw_point(point[v]), box->x[v]);
    return holds;
}

typedef struct {
    bw_problem problem;
    bw_scratch scratch;
    bw_box **boxes, **together, **alone;
    double planted[3];
    int proved, refuted;
} lane_trial;

static void check_witnesses(lane_trial *t, bw_checker *checker)
{
    const bw_kernel *kernel = t->problem.kernel;
    const bw_jacobian *equations = &t->problem.derivatives.equations;
    const bw_rounding saved = bw_round_upward();
    const bw_existence all =
        kernel->find_witnesses(&t->scratch, equations, t->boxes, t->together, ~(bw_lanes)0);
    bw_existence apart = {0, 0};
    for (int lane = 0; lane < BW_BATCH; lane++) {
        const bw_existence one =
            kernel->find_witnesses(&t->scratch, equations, t->boxes, t->alone, bw_lane(lane));
        apart = (bw_existence){apart.refuted | one.refuted, apart.proved | one.proved};
    }
    bw_round_restore(saved);
    assert_true(all.refuted == apart.refuted && all.proved == apart.proved);
    BW_EACH_LANE (lane, all.refuted)
        assert_false(holds_point(t->boxes[lane], t->planted));
    BW_EACH_LANE (lane, all.proved & 0x0303) {
        double row[7] = {BW_CERTIFIED};
        for (int v = 0; v < 3; v++) {
            assert_true(bw_is_subset(t->together[lane]->x[v], t->boxes[lane]->x[v]));
            row[1 + 2 * v] = bw_lo(t->boxes[lane]->x[v]);
            row[2 + 2 * v] = t->boxes[lane]->x[v].hi;
        }
        if (!bw_check_certified(checker, row))
            fail_msg("box %d of %s on %s", (int)lane, t->problem.model->source, kernel->name);
    }
    t->proved += bw_lane_count(all.proved);
    t->refuted += bw_lane_count(all.refuted);
}

static void check_mean_value(lane_trial *t)
{
    const bw_kernel *kernel = t->problem.kernel;
    const bw_jacobian *row = &t->problem.derivatives.equations;
    const bw_shape *shape = &t->problem.shape;
    for (int lane = 0; lane < BW_BATCH; lane++) {
        bw_box_copy(shape, t->together[lane], t->boxes[lane]);
        bw_box_copy(shape, t->alone[lane], t->boxes[lane]);
    }
    const bw_rounding saved = bw_round_upward();
    const bw_lanes all =
        kernel->mean_value(&t->scratch, row, row->bounds, t->together, ~(bw_lanes)0).refuted;
    bw_lanes apart = 0;
    for (int lane = 0; lane < BW_BATCH; lane++)
        apart |= kernel->mean_value(&t->scratch, row, row->bounds, t->alone, bw_lane(lane)).refuted;
    bw_round_restore(saved);
    assert_int_equal(all, apart);
    for (int lane = 0; lane < BW_BATCH; lane++) {
        const bool is_left = !(all >> lane & 1);
        assert_true(holds_point(t->boxes[lane], t->planted) ==
                    (is_left && holds_point(t->together[lane], t->planted)));
        if (is_left)
            assert_memory_equal(t->together[lane], t->alone[lane], shape->bytes);
    }
}

TEST(centred_forms_are_right_on_every_kernel_and_in_any_batch)
{
    rng r = {11};
    const bw_shape shape = bw_shape_of(3, 2);
    lane_trial t = {
        .boxes = bw_batch_create(&shape), bw_batch_create(&shape), bw_batch_create(&shape)};
    for (int round = rounds(120); round--;) {
        for (int v = 0; v < 3; v++)
            t.planted[v] = random_below(&r, 31) / 16.0 - 1;
        char text[8000] = "variables x; y; z; constraints";
        for (int k = 0; k < 1 + round % 2;)
            k += append_planted(&r, text, sizeof text, t.planted, k, "=");
        snprintf(text + strlen(text), sizeof text - strlen(text), " end");
        bw_model *model = parse(text);
        bw_checker checker;
        assert_true(bw_checker_init(&checker, model));
        for (int k = 0; kernel_at(k); k++) {
            assert_true(bw_problem_init(&t.problem, model, kernel_at(k)) &&
                        bw_scratch_init(&t.scratch, t.problem.most_slots));
            surround(&r, t.planted, t.boxes);
            const bool reads_all = t.problem.derivatives.equations.values.variables.count == 3;
            if (reads_all)
                check_witnesses(&t, &checker);
            if (reads_all || t.problem.equations == 1)
                check_mean_value(&t);
            bw_scratch_free(&t.scratch);
            bw_problem_free(&t.problem);
        }
        bw_checker_free(&checker);
        bw_model_free(model);
    }
    assert_true(t.proved >= rounds(120) / 10 && t.refuted >= rounds(120) / 10);
    free(t.boxes);
    free(t.together);
    free(t.alone);
}

TEST(roots_are_counted_right)
{
    static const struct {
        const char *constraints;
        uint64_t certified;
        bool may_be_undecided;
    } cases[] = {
        {"x^3 - x = 0; y^3 - y = 0", 9, false}, /* all on split planes */
        {"x^2 + y^2 = 1; x = y", 2, false},
        {"x^2 = 2; y = 1; x > 0", 1, false},
        {"x = 2; y = -2", 1, false},                           /* a corner of the domain */
        {"x^2 = 2; y = x; x <= 1.41421356237309504", 1, true}, /* one misses by a hair */
        {"x + 0/x = 0; y = 1", 0, true},                       /* undefined at the root */
        {"x + sign(x) = 0.5; y = 1", 0, true},                 /* a jump over the root */
        {"chi(x, -x - 0.5, sqrt(x)) = 1; y = x", 2, false},    /* an undefined branch */
        {"x^2 = 0; y = 1", 0, true},                           /* a double root */
        {"x*(x - 1e-9) = 0; y = 1", 2, false},                 /* closer than eps */
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x in [-2, 2]; y in [-2, 2]; constraints %s end",
                 cases[i].constraints);
        bw_model *model = parse(text);
        paving p = solve_model(model, "");
        if (p.summary.boxes[BW_CERTIFIED] != cases[i].certified ||
            (!cases[i].may_be_undecided && p.count != cases[i].certified))
            fail_msg("%s: %d certified of %zu", text, (int)p.summary.boxes[BW_CERTIFIED], p.count);
        assert_labels_hold(model, "", &p);
        paving_free(&p);
        bw_model_free(model);
    }
}

TEST(square_systems_give_the_same_roots_at_any_thread_count)
{
    static const char text[] = "variables x[6] in [-1e3, 1e3]; constraints for i = 1:6; 2.5*x(i)^3 "
                               "- 10.5*x(i)^2 + 11.8*x(i) + sum(j = 1:6, x(j)) = i; end end";
    paving one = solve(text, "threads=1");
    assert_true(one.count >= 5 && one.summary.boxes[BW_CERTIFIED] == one.count);
    for (int i = 0; i < 2; i++) {
        paving many = solve(text, i ? "threads=16 search=bfs" : "threads=2");
        assert_int_equal(many.summary.nodes, one.summary.nodes);
        assert_same_boxes(&one, &many);
        paving_free(&many);
    }
    paving_free(&one);
}

TEST(a_large_sparse_system_is_proved)
{
    paving p = solve("variables x[400] in [-1, 1]; constraints 4*x(1) + x(1)^3 = 1; for i = 2:400; "
                     "4*x(i) - x(i-1) + sin(x(i))/4 = 1; end end",
                     "");
    assert_true(p.count == 1 && p.summary.boxes[BW_CERTIFIED] == 1);
    paving_free(&p);
}

TEST(the_relaxation_sees_what_propagation_crawls_on)
{
    paving p =
        solve("variables x in [-1e9, 1e9]; y in [-1e9, 1e9]; constraints x - y > 1; x - y < 0; end",
              "max-nodes=100");
    assert_int_equal(p.summary.status, BW_INFEASIBLE);
    paving_free(&p);
}

TEST(a_proved_piece_of_a_manifold_may_stay_wide)
{
    bw_model *model =
        parse("variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 1; x <= 0.5; end");
    paving narrow = solve_model(model, ""), wide = solve_model(model, "eps-max=0.5");
    assert_true(narrow.summary.boxes[BW_CERTIFIED] > 1000 && wide.count < 300 &&
                wide.summary.boxes[BW_CERTIFIED] > 10);
    assert_true(count_holding(&wide, BW_KIND_COUNT, (double[]){-1, 0}) &&
                count_holding(&wide, BW_KIND_COUNT, (double[]){0, 1}));
    assert_labels_hold(model, "", &wide);
    paving_free(&narrow);
    paving_free(&wide);
    bw_model_free(model);
}

/* Writes a well-formed run file with one finished box. */
static uint64_t failures_of(const char *constraints, const double row[5])
{
    char text[200], path[] = "/tmp/boxwood-test-XXXXXX";
    snprintf(text, sizeof text, "variables x in [-2, 2]; y in [-2, 2]; constraints %s end",
             constraints);
    bw_model *model = parse(text);
    close(mkstemp(path));
    bw_log_writer log;
    const bw_shape shape = bw_shape_of(2, model->comparisons.count);
    assert_true(bw_log_create(&log, path, true, NULL) && bw_run_write_model(&log, model, NULL) &&
                bw_log_append(&log, BW_RECORD_FINISHED, row, 5 * sizeof *row, NULL) &&
                bw_snapshot_commit(&log, &(bw_commit){2, .comparisons = shape.comparisons}, "",
                                   &(bw_time_marks){0}, NULL));
    bw_log_writer_free(&log);
    bw_verification result;
    assert_true(bw_verify(path, NULL, &result, NULL));
    assert_int_equal(result.inner + result.certified + result.failed, 1);
    unlink(path);
    bw_model_free(model);
    return result.failed;
}

TEST(verify_fails_on_a_wrong_label)
{
    static const struct {
        const char *constraints;
        double right[5], wrong[5];
    } cases[] = {
        {"x^2 + y^2 <= 1", {BW_INNER, 0, 0.7, 0, 0.7}, {BW_INNER, 0, 0.71, 0, 0.71}},
        {"x < 1", {BW_INNER, 0, 0x1.fffffffffffffp-1, 0, 1}, {BW_INNER, 0, 1, 0, 1}},
        {"1/x^2 >= 0", {BW_INNER, 1e-9, 1, 0, 1}, {BW_INNER, -1, 0.7, 0, 1}},
        {"x <= 5", {BW_INNER, 0, 2, 0, 1}, {BW_INNER, 0, 3, 0, 1}},
        {"x^2 = 2; y = x",
         {BW_CERTIFIED, 1.41, 1.42, 1.41, 1.42},
         {BW_CERTIFIED, 1.4143, 1.42, 1.41, 1.42}},
        {"x^2 = 0.01; y = x",
         {BW_CERTIFIED, 0.09, 0.11, 0.09, 0.11},
         {BW_CERTIFIED, -0.15, 0.2, -0.15, 0.2}},
        {"x^2 + y^2 = 1",
         {BW_CERTIFIED, 0.7, 0.72, 0.7, 0.72},
         {BW_CERTIFIED, 0.71, 0.72, 0.71, 0.72}},
        {"x^2 + y^2 = 1; x <= 0.65",
         {BW_CERTIFIED, 0.59, 0.61, 0.79, 0.81},
         {BW_CERTIFIED, 0.7, 0.72, 0.7, 0.72}},
    };
    for (size_t i = 0; i < BW_COUNT(cases); i++)
        if (failures_of(cases[i].constraints, cases[i].right) != 0 ||
            failures_of(cases[i].constraints, cases[i].wrong) != 1)
            fail_msg("%s", cases[i].constraints);
}

RUN_TESTS(CASE(planted_solutions_survive_every_contractor_and_every_label_is_proved_again),
          CASE(centred_forms_are_right_on_every_kernel_and_in_any_batch),
          CASE(roots_are_counted_right),
          CASE(square_systems_give_the_same_roots_at_any_thread_count),
          CASE(a_large_sparse_system_is_proved),
          CASE(the_relaxation_sees_what_propagation_crawls_on),
          CASE(a_proved_piece_of_a_manifold_may_stay_wide), CASE(verify_fails_on_a_wrong_label))
