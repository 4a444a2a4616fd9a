/* What a run reported, and whether it is right, going by an undisturbed run. */
#ifndef TEST_OUTCOME_H
#define TEST_OUTCOME_H

#include "boxwood.h"

#define RING "variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 in [1, 2]; end"
#define CIRCLE "variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 1; end"
#define ROOTS "variables x in [-4, 4]; y in [-2, 2]; constraints x^2 + 9*y^2 = 9; y = sin(2*x); end"
#define DESIGN                                                                           \
    "variables x in [0, 4]; n integer in [1, 5]; d in {0.5, 0.75}; minimize x^2 + n*d; " \
    "constraints x*n >= 3; x <= 1 or n <= 2; end"

/* Of fixed size, since it is filled while allocations fail. */
typedef struct {
    bw_summary summary;
    size_t columns, count;
    double numbers[1 << 16];
    bool has_overflowed;
} outcome;

/* Runs the solver, with callbacks for boxes and progress. */
bool run_into(outcome *result, bw_solver *solver, bw_error *error);

/* The summary counts the boxes, and only the fault or a limit stopped the run. */
void expect_consistent(const outcome *result, bw_reason planned_stop);
/* `whole` is complete. The result has lost none of its solutions, and claims none that it lacks. */
void expect_sound(const outcome *result, const outcome *whole);
/* Sound; and each finished box is one of `whole`, and a complete result has them all. */
void expect_part_of(const outcome *result, const outcome *whole);

#endif
