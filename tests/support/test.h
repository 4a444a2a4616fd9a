/* cmocka, and short ways to read and solve a model through the public interface. */
#ifndef TEST_TEST_H
#define TEST_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "boxwood.h"
#include "core/base/array.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...)                                    \
    int main(void)                                        \
    {                                                     \
        const struct CMUnitTest tests[] = {__VA_ARGS__};  \
        return cmocka_run_group_tests(tests, NULL, NULL); \
    }

#define CASE(name) cmocka_unit_test(name)

#define TORUS                                                                                    \
    "variables x in [-4,4]; y in [-4,4]; z in [-4,4]; constraints (x^2 + y^2 + z^2 + 3.75)^2 = " \
    "16*(x^2 + y^2); end"
#define FLOWER                                                                                   \
    "variables x in [-2,2]; y in [-2,2]; constraints 11*x^8 - x^6 - 183*x^4*y^2 + 44*x^6*y^2 + " \
    "117*x^2*y^4 + 66*x^4*y^4 - 21*y^6 + 44*x^2*y^6 + 11*y^8 <= 0; end"

typedef struct {
    bw_summary summary;
    size_t variables, columns, count;
    BW_ARRAY(double) numbers;
} paving;

/* These fail the test on any error. Options read "eps=0.1 threads=2 no-eliminate". */
bw_model *parse(const char *text);
bw_options *parse_options(const char *options);
paving run_solver(bw_solver *solver, size_t variables); /* frees the solver */
paving solve_model(const bw_model *model, const char *options);
paving solve(const char *text, const char *options);

/* A bw_box_callback that appends to a paving. */
void collect_rows(void *context, const double *rows, size_t count);

static inline const double *row_at(const paving *p, size_t i)
{
    return p->numbers.at + i * p->columns;
}
static inline void paving_free(paving *p) { free(p->numbers.at); }

bool row_holds(const double *row, size_t variables, const double *point);
/* How many boxes of this kind hold the point; BW_KIND_COUNT stands for any kind. */
size_t count_holding(const paving *p, bw_kind kind, const double *point);
/* These sort both. */
bool have_same_boxes(paving *a, paving *b);
void assert_same_boxes(paving *a, paving *b);

#endif
