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

RUN_TESTS(CASE(random_models_keep_the_promise_under_every_strategy))
