/* Tapes that are rewritten for speed or sharpness keep the values of the plain one. */
#include "core/base/rounding.h"
#include "core/contract/propagate.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

#define ALL (~(bw_lanes)0)

enum { MOST_OUTPUTS = 3 };

typedef struct {
    bw_interval at[BW_BATCH * MOST_OUTPUTS];
    bw_regularity regularity;
} values;

static void evaluate(const bw_tape *tape, bw_box *const *boxes, values *found)
{
    bw_scratch scratch;
    assert_true(bw_scratch_init(&scratch, tape->slot_count));
    const bw_rounding saved = bw_round_upward();
    found->regularity = bw_kernel_for(BW_ISA_AUTO)->evaluate(&scratch, tape, boxes, ALL, found->at);
    bw_round_restore(saved);
    bw_scratch_free(&scratch);
}

static void compare_tapes(const char *text, bw_box *const *boxes, size_t *slots_saved)
{
    bw_model *model = parse(text);
    bw_node_id roots[MOST_OUTPUTS];
    const size_t count = model->comparisons.count;
    assert_true(count <= MOST_OUTPUTS);
    for (size_t k = 0; k < count; k++)
        roots[k] = model->comparisons.at[k].expression;
    bw_walk walk = {0};
    bw_tape plain, forward;
    assert_true(bw_tape_compile(&plain, &model->graph, &walk, roots, count));
    assert_true(bw_tape_compile_forward(&forward, &model->graph, &walk, roots, count));
    values a, b;
    evaluate(&plain, boxes, &a);
    evaluate(&forward, boxes, &b);
    assert_memory_equal(&a.regularity, &b.regularity, sizeof a.regularity);
    BW_EACH_LANE (lane, ~a.regularity.undefined)
        for (size_t i = lane * count; i < (lane + 1) * count; i++)
            if (a.at[i].neg_lo != b.at[i].neg_lo || a.at[i].hi != b.at[i].hi)
                fail_msg("%s: output %zu differs", text, i % count);
    *slots_saved += plain.slot_count - forward.slot_count;
    bw_tape_free(&plain);
    bw_tape_free(&forward);
    bw_walk_free(&walk);
    bw_model_free(model);
}

TEST(a_forward_tape_gives_the_same_values_in_fewer_slots)
{
    static const char *const joints[] = {" + 3*(", " - 0.1*(", " + (-7)*(", " - ("};
    rng r = {21};
    const bw_shape shape = bw_shape_of(3, 0);
    bw_box **boxes = bw_batch_create(&shape);
    size_t slots_saved = 0;
    for (int round = 0; round < rounds(300); round++) {
        char text[20000] = "variables x; y; z; constraints ";
        for (int k = 0; k <= round % MOST_OUTPUTS; k++) {
            snprintf(text + strlen(text), 20, "%s", k % 2 ? "x" : "2.5*y");
            for (int term = 0; term < 3; term++) {
                snprintf(text + strlen(text), 20, "%s", joints[random_below(&r, 4)]);
                append_random_expression(&r, text, sizeof text - 200, random_below(&r, 3));
                snprintf(text + strlen(text), 20, ")");
            }
            snprintf(text + strlen(text), 20, " <= 0;");
        }
        snprintf(text + strlen(text), 20, " end");
        for (int i = 0; i < 3 * BW_BATCH; i++) {
            const double lo = random_between(&r, -3, 3);
            boxes[i / 3]->x[i % 3] =
                i % 16 ? bw_between(lo, lo + random_between(&r, 0, 1)) : random_interval(&r);
        }
        compare_tapes(text, boxes, &slots_saved);
    }
    assert_true(slots_saved > (size_t)rounds(300));
    free(boxes);
}

/* Both tapes enclose the value at a point, within rounding errors. Returns whether they differ. */
static bool check_centring(rng *r, const char *text)
{
    bw_model *model = parse(text);
    bw_problem problem;
    bw_walk walk = {0};
    bw_tape plain;
    assert_true(bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(
        bw_tape_compile(&plain, &model->graph, &walk, &model->comparisons.at[0].expression, 1));
    bw_box **points = bw_batch_create(&problem.shape);
    for (int i = 0; i < 2 * BW_BATCH; i++)
        points[i / 2]->x[i % 2] = bw_point(ldexp(random_between(r, -4, 4), -random_below(r, 9)));
    values a, b;
    evaluate(&plain, points, &a);
    evaluate(&problem.conditions[0].tape, points, &b);
    for (int lane = 0; lane < BW_BATCH; lane++)
        if (bw_is_empty(bw_meet(a.at[lane], b.at[lane])) || !(bw_width(b.at[lane]) < 1e-8))
            fail_msg("%s: the centred form differs", text);
    const bool differs = plain.repeats != problem.conditions[0].tape.repeats;
    free(points);
    bw_tape_free(&plain);
    bw_walk_free(&walk);
    bw_problem_free(&problem);
    bw_model_free(model);
    return differs;
}

TEST(a_centred_polynomial_has_the_same_values)
{
    static const char *const factors[] = {"1", "2.5", "-3", "0.1", "pi", "-7", "0", "sqrt(2)"};
    rng r = {22};
    int changed = 0;
    for (int round = 0; round < rounds(300); round++) {
        char text[1000] = "variables x; y; constraints x*y + sin(x) + 5";
        for (int v = 0; v < 2; v++)
            for (int k = 1 + random_below(&r, 5); k > 0; k--)
                snprintf(text + strlen(text), 40, " + (%s)*%c^%d", factors[random_below(&r, 8)],
                         "xy"[v], k);
        snprintf(text + strlen(text), 40, " = 1; x + exp(y) = 1; end");
        changed += check_centring(&r, text);
    }
    assert_true(changed > rounds(300) / 3);
}

static bw_interval first_variable_after_hc4(const char *text)
{
    bw_model *model = parse(text);
    bw_problem problem;
    bw_propagator propagator;
    assert_true(bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(bw_propagator_init(&propagator, &problem));
    bw_box **boxes = bw_batch_create(&problem.shape);
    bw_initial_box(&problem, boxes[0]);
    const bw_rounding saved = bw_round_upward();
    const bw_lanes left = bw_hc4(&propagator, boxes, 1);
    bw_round_restore(saved);
    const bw_interval x = left ? boxes[0]->x[0] : bw_empty();
    free(boxes);
    bw_propagator_free(&propagator);
    bw_problem_free(&problem);
    bw_model_free(model);
    return x;
}

TEST(a_square_is_completed_unless_that_would_blur_a_small_root)
{
    bw_interval x = first_variable_after_hc4("variables x; constraints x^2 - 6*x + 8 = 0; end");
    assert_true(bw_lo(x) == 2 && x.hi == 4);
    x = first_variable_after_hc4("variables x in [0, 1]; constraints x^2 + 1e8*x = 1; end");
    assert_true(bw_lo(x) < 1e-8 && bw_width(x) >= 0 && bw_width(x) < 1e-15);
}

RUN_TESTS(CASE(a_forward_tape_gives_the_same_values_in_fewer_slots),
          CASE(a_centred_polynomial_has_the_same_values),
          CASE(a_square_is_completed_unless_that_would_blur_a_small_root))
