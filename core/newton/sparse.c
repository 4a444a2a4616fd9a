#include "core/newton/sparse.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS_AT_ONCE = 4 }; /* of C: as many as KLU solves for in one pass */

bool bw_sparse_newton_init(bw_sparse_newton *n, size_t rows, size_t variables)
{
    *n = (bw_sparse_newton){variables, .basis = bw_allocate(rows, sizeof(int)),
                            bw_allocate(variables, sizeof(int)), bw_lu_create()};
    n->inverse = bw_allocate(rows * ROWS_AT_ONCE, sizeof *n->inverse);
    if (!(n->sides = bw_allocate((3 + ROWS_AT_ONCE) * rows, sizeof *n->sides)))
        return false;
    n->offsets = n->sides + rows;
    n->image = n->offsets + rows;
    n->sums = n->image + rows;
    return n->basis && n->column_of && n->factors && n->inverse;
}

void bw_sparse_newton_free(bw_sparse_newton *n)
{
    bw_sparse_free(&n->wide);
    bw_sparse_free(&n->middle);
    bw_factors_free(n->factors);
    bw_triangles_free(&n->triangles);
    free(n->basis);
    free(n->column_of);
    free(n->sides);
    free(n->inverse);
}

bool bw_sparse_precondition(bw_sparse_newton *n, const bw_jacobian *system,
                            const bw_interval *slopes, const uint32_t *solved)
{
    memset(n->column_of, -1, n->variables * sizeof *n->column_of);
    for (size_t r = 0; r < system->rows; r++)
        n->column_of[solved[r]] = (int)r;
    if (!bw_sparse_reset(&n->middle, system->rows, system->rows, system->entries.count))
        return false;
    for (size_t r = 0; r < system->rows; r++) {
        bw_sparse_add_row(&n->middle);
        BW_EACH_SLOPE (entry, system, r)
            if (n->column_of[entry->variable] >= 0)
                bw_sparse_add_entry(&n->middle, (size_t)n->column_of[entry->variable],
                                    bw_middle(slopes[entry - system->entries.at]));
    }
    return bw_factor(n->factors, &n->middle) && bw_lu_triangles(n->factors, &n->triangles);
}

/* Encloses f(c) + (J - M) d in `sides`, and copies the offsets of the solved variables. */
static void enclose_sides(bw_sparse_newton *n, const bw_sparse_task *task)
{
    const bw_jacobian *system = task->system;
    for (size_t r = 0; r < system->rows; r++) {
        bw_interval side = task->misses[r];
        const double *middle = n->middle.values + n->middle.starts[r];
        BW_EACH_SLOPE (entry, system, r) {
            bw_interval slope = task->slopes[entry - system->entries.at];
            if (n->column_of[entry->variable] >= 0)
                slope = bw_sub(slope, bw_point(*middle++));
            side = bw_add(side, bw_mul(slope, task->offsets[entry->variable]));
        }
        n->sides[r] = side;
    }
    for (size_t v = 0; v < n->variables; v++)
        if (n->column_of[v] >= 0)
            n->offsets[n->column_of[v]] = task->offsets[v];
}

static bw_interval product(double a, double b) { return (bw_interval){-a * b, a * b}; }

/* Adds the sum's entry times its offset to `total`, and clears the entry for the next row. */
static bw_interval collect(bw_sparse_newton *n, int column, bw_interval total)
{
    const bw_interval entry = n->sums[column];
    n->sums[column] = bw_point(0);
    return entry.neg_lo == 0 && entry.hi == 0 ? total
                                              : bw_add(total, bw_mul(entry, n->offsets[column]));
}

/* Encloses row i of (M - L U) d, with rows in the order of the factors. */
static bw_interval error_of_factors(bw_sparse_newton *n, int i)
{
    const bw_sparse *m = &n->middle, *lower = &n->triangles.lower, *upper = &n->triangles.upper;
    const int row = n->triangles.row_order.at[i], *columns = n->triangles.column_order.at;
    BW_EACH_ENTRY (e, m, row)
        n->sums[m->indices[e]] = bw_point(m->values[e]);
    BW_EACH_ENTRY (k, lower, i)
        BW_EACH_ENTRY (e, upper, lower->indices[k]) {
            bw_interval *sum = &n->sums[columns[upper->indices[e]]];
            *sum = bw_sub(*sum, product(lower->values[k], upper->values[e]));
        }
    bw_interval total = bw_point(0);
    BW_EACH_ENTRY (e, m, row)
        total = collect(n, m->indices[e], total);
    BW_EACH_ENTRY (k, lower, i)
        BW_EACH_ENTRY (e, upper, lower->indices[k])
            total = collect(n, columns[upper->indices[e]], total);
    return total;
}

/* Solves row i of a triangle for x[i], which holds its right side. An x that is not yet solved for
 * must not be in the row. */
static bool substitute(const bw_sparse *triangle, int i, int direction, bw_interval *x)
{
    double diagonal = 0;
    BW_EACH_ENTRY (e, triangle, i) {
        const int j = triangle->indices[e];
        if (!(fabs(triangle->values[e]) < INFINITY) || (j - i) * direction > 0)
            return false;
        if (j == i)
            diagonal = triangle->values[e];
        else
            x[i] = bw_sub(x[i], bw_scale(triangle->values[e], x[j]));
    }
    if (diagonal == 0 || !(bw_width(x[i]) < INFINITY))
        return false;
    x[i] = bw_divide(x[i], bw_point(diagonal));
    return bw_width(x[i]) < INFINITY;
}

/* Takes C as the exact inverse of L U. The map is then -C (f(c) + (J - M) d + (M - L U) d), which
 * two substitutions enclose. That costs about as much as the factoring did. But intervals do not
 * cancel as the numbers do, so unless the diagonal dominates, the result may be far too wide. */
static void enclose_by_substitution(bw_sparse_newton *n)
{
    const bw_triangles *t = &n->triangles;
    const int size = n->middle.rows;
    bw_interval *x = n->sums + size;
    bool ok = true;
    memset(n->sums, 0, (size_t)size * sizeof *n->sums);
    for (int i = 0; ok && i < size; i++) {
        x[i] = bw_add(n->sides[t->row_order.at[i]], error_of_factors(n, i));
        ok = substitute(&t->lower, i, 1, x);
    }
    for (int i = size; ok && i-- > 0;)
        ok = substitute(&t->upper, i, -1, x);
    for (int i = 0; i < size; i++)
        n->image[t->column_order.at[i]] = ok ? bw_negate(x[i]) : bw_entire();
}

/* Encloses some entries of the image, with these rows of a floating-point inverse as C. */
static void enclose_by_rows(bw_sparse_newton *n, int first, int count)
{
    const bw_sparse *m = &n->middle;
    const size_t size = (size_t)m->rows;
    bw_inverse_rows(n->factors, m->rows, first, count, n->inverse);
    bw_interval(*products)[ROWS_AT_ONCE] = memset(n->sums, 0, size * sizeof *products); /* C M */
    bw_interval totals[ROWS_AT_ONCE] = {{0}};
    double checks[ROWS_AT_ONCE] = {0}; /* not a number if an entry of C is not finite */
    for (int r = 0; r < m->rows; r++) {
        bw_interval weights[ROWS_AT_ONCE];
        for (size_t i = 0; i < ROWS_AT_ONCE; i++) {
            const double weight = n->inverse[i * size + (size_t)r];
            weights[i] = bw_point(weight);
            checks[i] += 0 * weight;
            totals[i] = bw_sub(totals[i], bw_scale(weight, n->sides[r]));
        }
        BW_EACH_ENTRY (e, m, r) {
            bw_interval *sums = products[m->indices[e]];
            const double entry = m->values[e];
            /* Each end is a product of two doubles, rounded up, whatever their signs. */
            for (size_t i = 0; i < ROWS_AT_ONCE; i++)
                sums[i] = bw_add(sums[i],
                                 (bw_interval){weights[i].neg_lo * entry, weights[i].hi * entry});
        }
    }
    double errors[ROWS_AT_ONCE] = {0}; /* bound |(I - C M) d| */
    for (int i = 0; i < count; i++)
        products[first + i][i] = bw_sub(products[first + i][i], bw_point(1));
    for (size_t j = 0; j < size; j++)
        for (size_t i = 0; i < ROWS_AT_ONCE; i++)
            errors[i] += bw_magnitude(products[j][i]) * bw_magnitude(n->offsets[j]);
    for (int i = 0; i < count; i++) {
        const bw_interval image = bw_add(totals[i], (bw_interval){errors[i], errors[i]});
        n->image[first + i] = checks[i] == 0 && bw_width(image) < INFINITY ? image : bw_entire();
    }
}

static bool is_inside(const bw_sparse_newton *n)
{
    for (int r = 0; r < n->middle.rows; r++)
        if (!(n->image[r].neg_lo < n->offsets[r].neg_lo && n->image[r].hi < n->offsets[r].hi))
            return false;
    return true;
}

/* A guess: no C gives an image narrower than the solution for the widths of the sides. */
static bool may_narrow(bw_sparse_newton *n)
{
    int narrowed = 0;
    for (int r = 0; r < n->middle.rows; r++)
        n->inverse[r] = bw_width(n->sides[r]);
    bw_solve(n->factors, n->inverse);
    for (int r = 0; r < n->middle.rows; r++)
        narrowed += fabs(n->inverse[r]) < 0.5 * bw_width(n->offsets[r]);
    return 2 * narrowed > n->middle.rows;
}

/* The rows of the inverse give a sharp image, in a time that is the size times the entries of the
 * factors. The two images come from different maps, so one replaces the other: their intersection
 * would prove nothing. */
const bw_interval *bw_sparse_image(bw_sparse_newton *n, const bw_sparse_task *task)
{
    const int size = n->middle.rows;
    const double work = (double)size * (bw_sparse_entries(&n->triangles.lower) +
                                        bw_sparse_entries(&n->triangles.upper));
    enclose_sides(n, task);
    enclose_by_substitution(n);
    bool is_bounded = true;
    for (int r = 0; r < size; r++)
        is_bounded &= bw_width(n->sides[r]) < INFINITY;
    if (!is_bounded || is_inside(n) ||
        !(task->is_for_proof ? work < 2e10 : work < 2e8 && may_narrow(n)))
        return n->image;
    int first = 0;
    for (; first < size && !bw_is_interrupted(task->interruptible, (size_t)size);
         first += ROWS_AT_ONCE)
        enclose_by_rows(n, first, size - first < ROWS_AT_ONCE ? size - first : ROWS_AT_ONCE);
    for (int r = 0; r < size && first < size; r++)
        n->image[r] = bw_entire();
    return n->image;
}
