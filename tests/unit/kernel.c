/* Each operator on each instruction set, against MPFI, with no tolerance. */
#include "core/model/reference.h"
#include "tests/support/oracle.h"
#include "tests/support/probe.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

static const bw_lanes ALL = ~(bw_lanes)0;

typedef struct {
    probe probe;
    const bw_kernel *kernel;
    bw_op op;
    int exponent;
    bw_node_id root;
    rng rng;
} trial;

static void for_each_operator(void (*check)(trial *), int repeats)
{
    static const int exponents[] = {3, 5, 7, 4, 6, 15, -1, -2, -3, 101};
    for (int k = 0; kernel_at(k); k++)
        for (bw_op op = BW_ADD; op < BW_SHIFT; op++)
            for (size_t e = 0; e < (op == BW_ODD_POWER ? BW_COUNT(exponents) : 1); e++) {
                trial t = {.kernel = kernel_at(k),
                           .op = op,
                           .exponent = exponents[e],
                           .rng = {100 * (uint64_t)op + e + ((uint64_t)k << 32)}};
                probe_operator(&t.probe, op, t.exponent);
                t.root = op == BW_ONE ? BW_ONE_NODE : (bw_node_id)t.probe.graph.nodes.count - 1;
                for (int round = rounds(repeats); round--;) {
                    for (int i = 0; i < 3 * BW_BATCH; i++)
                        t.probe.boxes[i / 3]->x[i % 3] = random_interval(&t.rng);
                    check(&t);
                }
                probe_free(&t.probe);
            }
}

static void expect(bool holds, const trial *t, const bw_interval *x, const char *what,
                   bw_interval value)
{
    if (!holds)
        fail_msg("%s of %s(%d) on %s: [%a, %a], [%a, %a] with [%a, %a]", what, bw_ops[t->op].name,
                 t->exponent, t->kernel->name, bw_lo(x[0]), x[0].hi, bw_lo(x[1]), x[1].hi,
                 bw_lo(value), value.hi);
}

static void pick_point(trial *t, const bw_interval *x, double point[3])
{
    for (int i = 0; i < 3; i++)
        point[i] = random_point_in(&t->rng, x[i]);
}

/* MPFI on the whole of the operands; false unless the operator is defined throughout. */
static bool reference_range(const trial *t, const bw_interval *x, bw_interval *range)
{
    mpfi_t result, operands[3];
    mpfi_init2(result, 120);
    for (int i = 0; i < 3; i++) {
        mpfi_init2(operands[i], 120);
        bw_reference_set(operands[i], x[i]);
    }
    bool is_defined =
        !(t->op == BW_ODD_POWER && (t->exponent < 0 || t->exponent % 2 == 0)) &&
        bw_reference_apply(result, t->op, (mpfi_srcptr[]){operands[0], operands[1], operands[2]},
                           (uint32_t)t->exponent);
    *range = bw_reference_get(result);
    mpfi_clear(result);
    for (int i = 0; i < 3; i++)
        mpfi_clear(operands[i]);
    return is_defined;
}

static void check_forward(trial *t)
{
    bw_interval values[BW_BATCH], truth;
    bw_regularity r = probe_forward(&t->probe, t->kernel, ALL, values);
    for (int lane = 0; lane < BW_BATCH; lane++) {
        const bw_interval *x = t->probe.boxes[lane]->x;
        bool is_undefined = r.undefined >> lane & 1;
        if (reference_range(t, x, &truth)) {
            expect(!is_undefined && bw_is_subset(truth, values[lane]), t, x, "range", values[lane]);
            if (bw_ops[t->op].cost < 2)
                expect(bw_is_subset(values[lane], truth), t, x, "tightness", values[lane]);
        }
        double point[3];
        pick_point(t, x, point);
        answer defined = oracle_evaluate(&t->probe.graph, t->root, point, &truth);
        if (defined == YES)
            expect(!is_undefined && bw_is_subset(truth, values[lane]), t, x, "value", values[lane]);
        if (defined == NO)
            expect(r.doubtful >> lane & 1, t, x, "domain", values[lane]);
    }
}

TEST(forward_encloses_and_arithmetic_is_tightest) { for_each_operator(check_forward, 25); }

static void check_backward(trial *t)
{
    for (int lane = 0; lane < BW_BATCH; lane++) {
        bw_interval *x = t->probe.boxes[lane]->x, before[3] = {x[0], x[1], x[2]}, target;
        double point[3];
        pick_point(t, x, point);
        if (oracle_evaluate(&t->probe.graph, t->root, point, &target) != YES)
            continue;
        if (random_below(&t->rng, 2))
            target = bw_hull(target, random_interval(&t->rng));
        bool is_kept = !probe_backward(&t->probe, t->kernel, bw_lane(lane), target);
        for (int i = 0; i < 3; i++)
            is_kept &= bw_is_subset(bw_point(point[i]), x[i]) && bw_is_subset(x[i], before[i]);
        expect(is_kept, t, before, "backward step", target);
    }
}

TEST(backward_keeps_every_solution) { for_each_operator(check_backward, 25); }

static void check_alone(trial *t)
{
    bw_interval before[BW_BATCH][3], together[3], target = random_interval(&t->rng);
    for (int lane = 0; lane < BW_BATCH; lane++)
        memcpy(before[lane], t->probe.boxes[lane]->x, sizeof together);
    bw_lanes chosen = random_bits(&t->rng),
             refuted = probe_backward(&t->probe, t->kernel, chosen, target);
    assert_int_equal(refuted & ~chosen, 0);
    for (int lane = 0; lane < BW_BATCH; lane++) {
        bw_interval *x = t->probe.boxes[lane]->x;
        memcpy(together, x, sizeof together);
        memcpy(x, before[lane], sizeof together);
        bw_lanes alone =
            chosen >> lane & 1 ? probe_backward(&t->probe, t->kernel, bw_lane(lane), target) : 0;
        bool is_same = alone == (refuted & bw_lane(lane));
        for (int i = 0; i < 3 && !alone; i++)
            is_same &= bw_is_subset(x[i], together[i]) && bw_is_subset(together[i], x[i]);
        expect(is_same, t, before[lane], "independence", target);
    }
}

TEST(a_box_fares_the_same_in_any_batch) { for_each_operator(check_alone, 25); }

static double ulps_between(double wide, double tight)
{
    return wide == tight ? 0 : (wide - tight) / (nextafter(fabs(tight), INFINITY) - fabs(tight));
}

/* The figure that the manual gives. Real powers lose more, as it says. */
static void check_slack(trial *t)
{
    if (t->op == BW_POW || t->op == BW_ODD_POWER)
        return;
    const double limit = t->op == BW_ERFC ? 25.8 : 700;
    bw_interval values[BW_BATCH], truth;
    for (int i = 0; i < 3 * BW_BATCH; i++)
        t->probe.boxes[i / 3]->x[i % 3] = bw_point(fmod(random_double(&t->rng), limit));
    probe_forward(&t->probe, t->kernel, ALL, values);
    for (int lane = 0; lane < BW_BATCH; lane++)
        if (reference_range(t, t->probe.boxes[lane]->x, &truth))
            expect(ulps_between(values[lane].hi, truth.hi) <= 12 &&
                       ulps_between(values[lane].neg_lo, truth.neg_lo) <= 12,
                   t, t->probe.boxes[lane]->x, "slack", values[lane]);
}

TEST(functions_give_away_at_most_12_ulps) { for_each_operator(check_slack, 10); }

/* Without this, a backward rule that did nothing would pass. */
TEST(backward_rules_narrow)
{
    static const struct {
        bw_op op;
        double x[2], y[2], z[2], expected[2];
    } cases[] = {
        {BW_MUL, {-1, 9}, {-2, 4}, {8, 8}, {2, 9}},
        {BW_DIV, {-9, 9}, {2, 3}, {1, 2}, {2, 6}},
        {BW_SQR, {-1, 9}, {0, 0}, {4, 9}, {2, 3}},
        {BW_ODD_POWER, {-9, 9}, {0, 0}, {-32, 243}, {-2, 3}},
        {BW_POW, {-9, 9}, {1.5, 1.5}, {1, 8}, {1, 4}},
        {BW_SQRT, {-9, 9}, {0, 0}, {-1, 2}, {0, 4}},
        {BW_ABS, {-9, 1}, {0, 0}, {2, 3}, {-3, -2}},
        {BW_MIN, {-9, 9}, {5, 6}, {1, 2}, {1, 2}},
        {BW_MAX, {-9, 9}, {0, 6}, {1, 2}, {-9, 2}},
        {BW_SIGN, {-9, 9}, {0, 0}, {0.5, 2}, {0, 9}},
        {BW_FLOOR, {-9, 9}, {0, 0}, {0.5, 2.5}, {1, 3}},
        {BW_CEIL, {-9, 9}, {0, 0}, {0.5, 2.5}, {0, 2}},
        {BW_CHI, {-9, 9}, {5, 6}, {5, 9}, {-9, 0}},
        {BW_EXP, {-9, 9}, {0, 0}, {1, M_E}, {0, 1}},
        {BW_LN, {-9, 9}, {0, 0}, {0, 1}, {1, M_E}},
        {BW_LOG2, {-9, 9}, {0, 0}, {-1, 2.5}, {0.5, 4 * M_SQRT2}},
        {BW_LOG10, {-9, 900}, {0, 0}, {-1, 2}, {0.1, 100}},
        {BW_CBRT, {-9, 9}, {0, 0}, {-2, 0.5}, {-8, 0.125}},
        {BW_ERF, {-99, 99}, {0, 0}, {-0.8427007929497149, 0.9953222650189527}, {-1, 2}},
        {BW_ERF, {-9, 9}, {0, 0}, {1e-9, 1e-5}, {8.86226925e-10, 8.862269255e-6}},
        {BW_ERFC, {-99, 99}, {0, 0}, {5.395865611607901e-176, 1.8427007929497148}, {-1, 20}},
        {BW_ERFC, {-99, 99}, {0, 0}, {2.088487583762545e-45, 0.004677734981047266}, {2, 10}},
        {BW_X_LN_X, {-9, 9}, {0, 0}, {-1, -M_LN2 / 2}, {0.25, 0.5}},
        {BW_X_LN_X, {-9, 9}, {0, 0}, {0, 2 * M_LN2}, {1, 2}},
        {BW_X_LN_X, {0, 0.9}, {0, 0}, {-0.01 * 2 * M_LN10, -0.001 * 3 * M_LN10}, {0.001, 0.01}},
        {BW_X_LN_X, {0.1, 1e9}, {0, 0}, {-0.1 * M_LN2, 200 * M_LN10}, {0.92, 100}},
        {BW_SIN, {1, 9}, {0, 0}, {0, 0}, {M_PI, 2 * M_PI}},
        {BW_COS, {-9, 1}, {0, 0}, {0, 0}, {-2.5 * M_PI, -M_PI_2}},
        {BW_TAN, {1, 9}, {0, 0}, {1, 1}, {1.25 * M_PI, 2.25 * M_PI}},
        {BW_ASIN, {-9, 9}, {0, 0}, {0, M_PI / 6}, {0, 0.5}},
        {BW_ACOS, {-9, 9}, {0, 0}, {0, M_PI / 3}, {0.5, 1}},
        {BW_ATAN, {-9, 9}, {0, 0}, {M_PI_4, 2}, {1, 9}},
        {BW_SINH, {-9, 9}, {0, 0}, {0, 0.75}, {0, M_LN2}},
        {BW_COSH, {-9, 9}, {0, 0}, {0, 1.25}, {-M_LN2, M_LN2}},
        {BW_TANH, {-9, 9}, {0, 0}, {0, 0.6}, {0, M_LN2}},
        {BW_ASINH, {-9, 9}, {0, 0}, {0, M_LN2}, {0, 0.75}},
        {BW_ACOSH, {-9, 9}, {0, 0}, {0, M_LN2}, {1, 1.25}},
        {BW_ATANH, {-9, 9}, {0, 0}, {0, M_LN2}, {0, 0.6}},
        {BW_ATAN2, {-9, 9}, {1, 2}, {M_PI_4, M_PI_4}, {1, 2}},
    };
    for (int k = 0; kernel_at(k); k++)
        for (size_t i = 0; i < BW_COUNT(cases); i++) {
            trial t = {.kernel = kernel_at(k), .op = cases[i].op, .exponent = 5};
            probe_operator(&t.probe, t.op, t.exponent);
            bw_interval *x = t.probe.boxes[0]->x;
            x[0] = bw_between(cases[i].x[0], cases[i].x[1]);
            x[1] = bw_between(cases[i].y[0], cases[i].y[1]);
            assert_false(
                probe_backward(&t.probe, t.kernel, 1, bw_between(cases[i].z[0], cases[i].z[1])));
            bw_interval near =
                bw_between(cases[i].expected[0] - 1e-12, cases[i].expected[1] + 1e-12);
            expect(bw_is_subset(x[0], near), &t, x, "narrowing", near);
            probe_free(&t.probe);
        }
}

static void expect_exact(trial *t, double x, double z)
{
    bw_interval value, *box = t->probe.boxes[0]->x;
    box[0] = bw_point(x);
    probe_forward(&t->probe, t->kernel, 1, &value);
    expect(bw_is_point(value) && value.hi == z, t, box, "exact value", value);
    box[0] = bw_entire();
    assert_false(probe_backward(&t->probe, t->kernel, 1, bw_point(z)));
    expect(bw_is_point(box[0]) && box[0].hi == x, t, box, "exact inverse", value);
    /* The doubles beside it must not pass for it. */
    for (int side = -1; side <= 1 && x > DBL_TRUE_MIN; side += 2) {
        box[0] = bw_point(nextafter(x, side * INFINITY));
        probe_forward(&t->probe, t->kernel, 1, &value);
        expect(side < 0 ? bw_lo(value) < z : value.hi > z, t, box, "neighbour", value);
    }
}

TEST(logarithms_and_cube_roots_are_exact_at_powers)
{
    static const bw_op ops[] = {BW_LOG2, BW_LOG10, BW_CBRT};
    for (int k = 0; kernel_at(k); k++)
        for (size_t i = 0; i < BW_COUNT(ops); i++) {
            trial t = {.kernel = kernel_at(k), .op = ops[i]};
            probe_operator(&t.probe, t.op, 0);
            double power = 1;
            for (int n = -1074; t.op == BW_LOG2 && n <= 1023; n++)
                expect_exact(&t, ldexp(1, n), n);
            for (int n = 0; t.op == BW_LOG10 && n <= 22; n++) {
                expect_exact(&t, power, n);
                power *= 10;
            }
            for (int n = -208063; t.op == BW_CBRT && n <= 208063; n += abs(n) < 300 ? 1 : 101) {
                const double root = n / 8.0;
                expect_exact(&t, root * root * root, root);
            }
            probe_free(&t.probe);
        }
}

RUN_TESTS(CASE(logarithms_and_cube_roots_are_exact_at_powers),
          CASE(forward_encloses_and_arithmetic_is_tightest), CASE(backward_keeps_every_solution),
          CASE(a_box_fares_the_same_in_any_batch), CASE(functions_give_away_at_most_12_ulps),
          CASE(backward_rules_narrow))
