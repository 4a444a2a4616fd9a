/* A slice of the differential test. `make differential` runs more, and `make mutants` shows that
 * this many models notice a fault. */
#include "tests/differential/trial.h"

TEST(random_models_keep_the_promise_under_every_strategy)
{
    campaign c = {.first = 1, .count = (uint64_t)rounds(SLICE), .most_faults = 3, .out = stdout};
    assert_int_equal(run_campaign(&c), 0);
    /* The models must not be so hard, or so easy, that there is nothing to audit. */
    const tally *t = &c.tally;
    assert_true(t->inner >= c.count / 8 && t->certified >= c.count / 8);
    assert_true(t->samplings && t->optima && t->stopped && t->stopped < t->solves / 2);
    assert_true(t->widened && t->toggled);
    /* A sanitizer's shorter slice may miss one of the rules of presolve. */
    for (redundancy kind = 0; kind <= BLOCKS && c.count >= SLICE; kind++)
        assert_true((kind == BLOCKS ? t->blocked : t->presolved[kind]) >= c.count / 200);
}

/* Ties on x*ln(x), and inner boxes that reach just to a jump. */
TEST(labels_that_are_hard_to_prove_again_are_verified)
{
    static const uint64_t seeds[] = {96342,   100866,  108683,  2030560, 2067275,
                                     2098242, 2135728, 2143240, 3025179};
    for (size_t i = 0; i < sizeof seeds / sizeof *seeds; i++) {
        campaign c = {.first = seeds[i], .count = 1, .most_faults = 1, .out = stdout};
        assert_int_equal(run_campaign(&c), 0);
    }
}

RUN_TESTS(CASE(random_models_keep_the_promise_under_every_strategy),
          CASE(labels_that_are_hard_to_prove_again_are_verified))
