/* Volumes and probabilities are enclosed, with no tolerance. */
#include <math.h>

#include <mpfi.h>

#include "core/base/rounding.h"
#include "core/measure/exact_sum.h"
#include "core/measure/plane.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { PRECISION = 2400 }; /* holds any sum of doubles exactly */

static void assert_encloses(double lo, double hi, mpfi_srcptr truth, const char *what)
{
    if (mpfr_cmp_d(&truth->right, lo) < 0 || mpfr_cmp_d(&truth->left, hi) > 0)
        fail_msg("[%.17g, %.17g] misses %.17g: %s", lo, hi, mpfi_get_d(truth), what);
}

TEST(a_sum_is_exact_in_any_order)
{
    rng r = {1};
    mpfi_t truth;
    mpfi_init2(truth, PRECISION);
    for (int round = rounds(300); round--;) {
        bw_exact_sum whole = {0}, parts[2] = {0};
        mpfi_set_si(truth, 0);
        for (int top = random_below(&r, 2000) - 1020, i = 0; i < 50; i++) {
            const double x = ldexp(random_between(&r, 0, 1), top - random_below(&r, 80));
            bw_sum_add(&whole, x);
            bw_sum_add(&parts[random_below(&r, 2)], x);
            mpfi_add_d(truth, truth, x);
        }
        bw_sum_merge(&parts[1], &parts[0]);
        const bw_rounding nearest = bw_round_upward();
        const bw_interval sum = bw_sum_enclose(&whole), merged = bw_sum_enclose(&parts[1]);
        bw_round_restore(nearest);
        assert_true(sum.hi == merged.hi && sum.neg_lo == merged.neg_lo);
        assert_true(bw_width(sum) <= 1e-14 * sum.hi + 1e-322);
        assert_encloses(bw_lo(sum), sum.hi, truth, "a sum");
    }
    mpfi_clear(truth);
}

/* The formula of core/measure/plane.h, with every term. */
static void exact_share(mpfi_ptr share, const double *sides, int n, double t)
{
    mpfi_t height, power;
    mpfi_init2(height, 512);
    mpfi_init2(power, 512);
    mpfi_set_si(share, 0);
    for (unsigned corner = 0; corner < 1U << n; corner++) {
        mpfi_set_d(height, t);
        for (int i = 0; i < n; i++)
            mpfi_add_d(height, height, corner >> i & 1 ? -sides[i] / 2 : sides[i] / 2);
        mpfi_set_si(power, !mpfi_is_strictly_pos(height) ? 0 : __builtin_parity(corner) ? -1 : 1);
        for (int i = 0; i < n; i++)
            mpfi_mul(power, power, height);
        mpfi_add(share, share, power);
    }
    for (int i = 0; i < n; i++) {
        mpfi_div_d(share, share, sides[i]);
        mpfi_div_si(share, share, i + 1);
    }
    mpfi_clear(height);
    mpfi_clear(power);
}

TEST(the_share_below_a_plane_is_bounded_on_both_sides)
{
    rng r = {2};
    mpfi_t truth;
    mpfi_init2(truth, 512);
    for (int round = rounds(600); round--;) {
        const int n = 1 + random_below(&r, 10), range = 1 << random_below(&r, 6);
        double sides[10], reach = 0;
        for (int i = 0; i < n; i++)
            reach += sides[i] = ldexp(random_between(&r, 1, 2), -random_below(&r, range));
        const double t = random_between(&r, -0.55, 0.55) * reach;
        const bw_rounding nearest = bw_round_upward();
        bw_plane plane = {.count = 0};
        for (int i = 0; i < n; i++)
            bw_plane_add_side(&plane, sides[i]);
        bw_plane_finish(&plane);
        const double below = bw_plane_share_below(&plane, t),
                     above = bw_plane_share_below(&plane, -t);
        bw_round_restore(nearest);
        exact_share(truth, sides, n, t);
        assert_encloses(0, below, truth, "below");
        mpfi_si_sub(truth, 1, truth);
        assert_encloses(0, above, truth, "above");
        assert_true(n > 4 || range > 4 || below + above < 1 + 1e-8);
    }
    mpfi_clear(truth);
}

typedef struct {
    char text[1024];
    mpfi_t truth;
} known;

static double eighths(rng *r, int lo, int hi) { return (lo + random_below(r, hi - lo + 1)) / 8.0; }

/* A set in u, v and w whose volume is known. They come from x, y and z by shears, which keep
 * volumes, and by a stretch. */
static void draw_sheared_set(rng *r, known *k)
{
    static const struct {
        const char *text;
        double volume;
        int pis;
    } sets[] = {
        {"u^2 + v^2 + w^2 <= 1", 4, 1},
        {"u^2 + v^2 <= 1; abs(w) < 0.5", 3, 1},
        {"abs(u) + abs(v) + abs(w) <= 1", 4, 0},
        {"u >= 0; v >= 0; w >= 0; u + v + w <= 1", 0.5, 0},
        {"max(abs(u), abs(v)) <= 1; w in [0, 1]; abs(u) >= 0.5 or abs(v) >= 0.5", 9, 0},
        {"sqrt(u^2 + v^2) <= w; w <= 1", 1, 1},
        {"abs(u^2 + v^2 - 0.75) <= 0.25; w^2 <= 1", 3, 1},
        {"sqrt(1 - u^2) >= abs(v); ln(w) <= 0", 3, 1},
        {"u in [0, 1]; v in [0, 1]; w >= 0; w <= chi(u - 0.25, 1, 0.5)", 1.875, 0},
        {"u in [-1, 1]; v^2 <= 1; w >= 0; w <= floor(2*u)", 3, 0},
    }; /* three times the volume, over pi to that power */
    static const char *const bends[] = {"x",      "x^2", "sin(3*x)", "abs(x)",
                                        "exp(x)", "x^3", "sign(x)",  "atan(4*x)"};
    const int set = random_below(r, BW_COUNT(sets)), first = random_below(r, BW_COUNT(bends)),
              second = random_below(r, BW_COUNT(bends));
    const double stretch = eighths(r, 8, 24), a = eighths(r, -6, 6), b = eighths(r, -6, 6),
                 c = eighths(r, -4, 4);
    snprintf(k->text, sizeof k->text,
             "variables x in [-2, 3]; y in [-7, 9]; z in [-20, 30]; constraints u = %g*x; v = y + "
             "%g*%s; w = z + %g*y*%s + %g*y^2; %s; end",
             stretch, a, bends[first], b, bends[second], c, sets[set].text);
    mpfi_set_si(k->truth, 1);
    if (sets[set].pis)
        mpfi_const_pi(k->truth);
    mpfi_mul_d(k->truth, k->truth, sets[set].volume);
    mpfi_div_d(k->truth, k->truth, 3 * stretch);
}

/* 3x + 4y has five times the deviation of each. */
static void draw_tail(rng *r, known *k)
{
    const double mean = eighths(r, -40, 40), deviation = eighths(r, 1, 30), z = eighths(r, -24, 80);
    snprintf(k->text, sizeof k->text,
             "variables x normal(%g, %g); y normal(0, %g); k integer in [1, 4]; constraints 3*x + "
             "4*y >= %.17g; k >= 3; end",
             mean, deviation, deviation, 3 * mean + 5 * deviation * z);
    mpfr_t x;
    mpfr_init2(x, 200);
    mpfr_sqrt_ui(x, 2, MPFR_RNDN);
    mpfr_d_div(x, z, x, MPFR_RNDN);
    mpfr_erfc(x, x, MPFR_RNDN);
    mpfi_interv_d(k->truth, -1e-50, 1e-50);
    mpfi_add_si(k->truth, k->truth, 1);
    mpfi_mul_fr(k->truth, k->truth, x);
    mpfi_div_si(k->truth, k->truth, 4);
    mpfr_clear(x);
}

TEST(known_volumes_and_probabilities_are_enclosed)
{
    rng r = {3};
    known k;
    mpfi_init2(k.truth, 200);
    int tight = 0, count = rounds(120);
    for (int i = 0; i < count; i++) {
        (i % 4 ? draw_sheared_set : draw_tail)(&r, &k);
        paving p = solve(k.text, "volume gap=1e-3 threads=1 max-nodes=20000");
        const double *x = p.summary.enclosure;
        assert_encloses(x[0], x[1], k.truth, k.text);
        assert_int_equal(p.count, 0);
        tight += x[0] > 0.8 * x[1];
        paving_free(&p);
    }
    assert_true(tight > count / 2);
    mpfi_clear(k.truth);
}

TEST(the_answer_does_not_depend_on_threads)
{
    paving one = solve(FLOWER, "volume gap=1e-3 threads=1"),
           many = solve(FLOWER, "volume gap=1e-3 threads=3");
    assert_int_equal(one.summary.status, BW_COMPLETE);
    assert_memory_equal(one.summary.enclosure, many.summary.enclosure,
                        sizeof one.summary.enclosure);
    assert_true(one.summary.estimate == many.summary.estimate);
    paving_free(&one);
    paving_free(&many);
}

/* At first order the work would grow as the gap shrinks, and here it grows with the square root. */
TEST(the_gap_closes_at_second_order)
{
    paving coarse = solve(FLOWER, "volume gap=1e-3 threads=1"),
           fine = solve(FLOWER, "volume gap=1e-5 threads=1");
    assert_int_equal(fine.summary.status, BW_COMPLETE);
    assert_true(fine.summary.nodes < 20 * coarse.summary.nodes);
    paving_free(&coarse);
    paving_free(&fine);
}

RUN_TESTS(CASE(a_sum_is_exact_in_any_order), CASE(the_share_below_a_plane_is_bounded_on_both_sides),
          CASE(known_volumes_and_probabilities_are_enclosed),
          CASE(the_answer_does_not_depend_on_threads), CASE(the_gap_closes_at_second_order))
