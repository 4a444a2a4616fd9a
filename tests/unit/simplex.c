/* The simplex method on each instruction set. */
#include "core/linalg/simplex.h"
#include "core/base/rounding.h"
#include "tests/support/probe.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

DECLARE_EMULATED(bw_dense);
DECLARE_EMULATED(bw_pivoting);

enum { MOST = 20 };

/* Small integers over powers of two, so that each row's value at the point is exact. */
static void plant(rng *r, bw_simplex *lp, size_t rows, double *point)
{
    for (size_t j = 0; j < lp->columns; j++) {
        point[j] = random_below(r, 17) / 8.0 - 1;
        lp->ranges[j] = bw_between(-1, 1);
    }
    for (lp->rows = 0; lp->rows < rows; lp->rows++) {
        double value = 0, *row = lp->matrix + lp->rows * lp->stride;
        for (size_t j = 0; j < lp->columns; j++) {
            row[j] = random_below(r, 3) ? (random_below(r, 33) - 16) / 64.0 : 0;
            value += row[j] * point[j];
        }
        lp->ranges[lp->stride + lp->rows] =
            bw_between(value - random_below(r, 3) / 32.0, value + random_below(r, 3) / 32.0);
    }
}

static void narrow_all(const bw_kernel *kernel, rng r, size_t rows, size_t columns,
                       bw_interval *ranges)
{
    bw_simplex lp;
    double point[MOST] = {0};
    assert_true(bw_simplex_init(&lp, kernel->isa, rows, columns));
    lp.dense = TABLE_BESIDE(kernel, bw_dense);
    lp.pivoting = TABLE_BESIDE(kernel, bw_pivoting);
    plant(&r, &lp, rows, point);
    const bw_rounding saved = bw_round_upward();
    bw_simplex_start(&lp, columns);
    bool is_left = true;
    for (size_t k = 0; k < 2 * columns; k++)
        is_left &= bw_simplex_narrow(&lp, k / 2, k % 2);
    bw_round_restore(saved);
    for (size_t j = 0; j < columns; j++)
        assert_true(is_left && bw_is_subset(bw_point(point[j]), lp.ranges[j]));
    memcpy(ranges, lp.ranges, columns * sizeof *ranges);
    bw_simplex_free(&lp);
}

TEST(bounds_keep_a_planted_point_and_are_the_same_on_every_kernel)
{
    rng r = {3};
    int narrowed = 0;
    for (int round = rounds(400); round--;) {
        const size_t rows = 1 + (size_t)random_below(&r, MOST),
                     columns = 1 + (size_t)random_below(&r, MOST);
        bw_interval first[MOST], other[MOST];
        narrow_all(kernel_at(0), r, rows, columns, first);
        for (int k = 1; kernel_at(k); k++) {
            narrow_all(kernel_at(k), r, rows, columns, other);
            assert_memory_equal(first, other, columns * sizeof *first);
        }
        narrowed += bw_width(first[0]) < 1;
    }
    assert_true(narrowed >= rounds(400) / 4);
}

RUN_TESTS(CASE(bounds_keep_a_planted_point_and_are_the_same_on_every_kernel))
