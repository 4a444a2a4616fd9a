/* What the caller's program has done to the floating-point unit or to MPFR changes no result, and
 * is left as it was. */
#include <fenv.h>
#include <float.h>
#include <unistd.h>

#include <mpfr.h>

#include "tests/support/test.h"

#ifdef __x86_64__
#include <xmmintrin.h>

enum { FLUSH_AND_READ_AS_ZERO = 0x8040 };
static void flush_subnormals(void) { _mm_setcsr(_mm_getcsr() | FLUSH_AND_READ_AS_ZERO); }
#else
static void flush_subnormals(void) {}
#endif

static bool flushes(void)
{
    volatile double least = DBL_MIN, half = least / 2;
    return half == 0;
}

typedef struct {
    paving parsed, built;
    bw_verification verified;
} results;

static paving solve_built(void)
{
    bw_builder *b = bw_builder_new();
    const bw_expr x = bw_build_real(b, "x", -3e-310, 1);
    bw_build_constraint(b, NULL, bw_build_binary(b, x, "<=", bw_build_number(b, -1e-310)), 0);
    bw_model *model = bw_build_model(b, NULL);
    assert_non_null(model);
    paving p = solve_model(model, "threads=1");
    bw_model_free(model);
    bw_builder_free(b);
    return p;
}

static results use_the_library(void)
{
    char path[] = "/tmp/boxwood-environment-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    bw_model *model = parse("variables x in [0, 1e300]; y in [-1, 1]; constraints "
                            "x/1e50 = exp(100); y^3 + 3*y = cos(2^200); y^2 >= 1e-315; end");
    bw_options *options = parse_options("threads=2");
    bw_solver *solver = bw_solver_new(model, options, NULL);
    assert_true(solver && bw_solver_keep_run(solver, path, true, NULL));
    results all = {run_solver(solver, 2), .built = solve_built()};
    assert_true(bw_verify(path, options, &all.verified, NULL));
    unlink(path);
    bw_options_free(options);
    bw_model_free(model);
    return all;
}

TEST(a_strange_environment_changes_nothing_and_is_kept)
{
    results plain = use_the_library();
    assert_int_equal(plain.parsed.summary.status, BW_COMPLETE);
    assert_true(plain.verified.certified > 0 && plain.built.summary.boxes[BW_INNER] > 0);

    fesetround(FE_TOWARDZERO);
    flush_subnormals();
    const bool flushed = flushes();
    mpfr_set_emin(-148);
    mpfr_set_emax(128);
    mpfr_set_default_prec(2);
    mpfr_set_default_rounding_mode(MPFR_RNDZ);
    mpfr_flags_restore(MPFR_FLAGS_DIVBY0, MPFR_FLAGS_ALL);
    results strange = use_the_library();
    const bool is_kept = fegetround() == FE_TOWARDZERO && flushes() == flushed;
    fesetenv(FE_DFL_ENV);

    assert_true(is_kept && mpfr_get_emin() == -148 && mpfr_get_emax() == 128);
    assert_int_equal(mpfr_flags_save(), MPFR_FLAGS_DIVBY0);
    assert_same_boxes(&plain.parsed, &strange.parsed);
    assert_same_boxes(&plain.built, &strange.built);
    assert_int_equal(strange.verified.certified, plain.verified.certified);
    assert_int_equal(strange.verified.failed + plain.verified.failed, 0);
    paving *all[] = {&plain.parsed, &plain.built, &strange.parsed, &strange.built};
    for (size_t i = 0; i < BW_COUNT(all); i++)
        paving_free(all[i]);
}

RUN_TESTS(CASE(a_strange_environment_changes_nothing_and_is_kept))
