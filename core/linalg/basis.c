/* Independent rows and columns of a rectangular matrix, by Gaussian elimination in KLU.
 *
 * KLU takes our rows in turn, and pivots each on its largest remaining entry. As in linear
 * programming, every row gets a slack column with a tiny entry. A slack becomes the pivot only if
 * the rows before have cancelled all the rest, that is, if the row depends on them. Empty rows then
 * make the matrix square. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <suitesparse/klu.h>

#include "core/linalg/factor.h"

static bool add_slacks(const bw_sparse *m, double slack, bw_sparse *square)
{
    const size_t size = (size_t)m->rows + (size_t)m->columns;
    if (!bw_sparse_reset(square, size, size, (size_t)bw_sparse_entries(m) + (size_t)m->rows))
        return false;
    for (int r = 0; r < m->rows; r++) {
        double largest = 1e-300;
        BW_EACH_ENTRY (e, m, r)
            largest = fmax(fabs(m->values[e]), largest);
        bw_sparse_add_row(square);
        BW_EACH_ENTRY (e, m, r)
            bw_sparse_add_entry(square, (size_t)m->indices[e], m->values[e] / largest);
        bw_sparse_add_entry(square, (size_t)m->columns + (size_t)r, slack);
    }
    while (square->rows < square->columns)
        bw_sparse_add_row(square);
    return true;
}

/* An order of the rows that keeps the factors sparse, whichever pivots are chosen. */
static bool order_rows(const bw_sparse *m, int *order)
{
    const size_t entries = (size_t)bw_sparse_entries(m),
                 length = colamd_recommended((int)entries, m->columns, m->rows);
    int *work = length ? bw_allocate(length, sizeof *work) : NULL, stats[COLAMD_STATS];
    if (!work)
        return false;
    memcpy(work, m->indices, entries * sizeof *work);
    memcpy(order, m->starts, ((size_t)m->rows + 1) * sizeof *order);
    const bool ok = colamd(m->columns, m->rows, (int)length, work, order, NULL, stats);
    free(work);
    for (int r = m->rows; r < m->rows + m->columns; r++)
        order[r] = r;
    return ok;
}

bool bw_pick_basis(const bw_sparse *m, double negligible, int *column_of_row)
{
    if (!m->rows)
        return true;
    klu_common common;
    klu_defaults(&common);
    common.btf = common.scale = common.halt_if_singular = 0;
    common.tol = 1;
    bw_sparse square = {0};
    int *order = bw_allocate((size_t)m->rows + (size_t)m->columns + 1, sizeof *order);
    klu_symbolic *symbolic =
        order && order_rows(m, order) && add_slacks(m, negligible, &square)
            ? klu_analyze_given(square.rows, square.starts, square.indices, NULL, order, &common)
            : NULL;
    klu_numeric *numeric =
        symbolic ? klu_factor(square.starts, square.indices, square.values, symbolic, &common)
                 : NULL;
    const bool ok = numeric != NULL;
    for (int k = 0; ok && k < m->rows; k++)
        column_of_row[order[k]] =
            numeric->Pnum[k] < m->columns ? numeric->Pnum[k] : BW_DEPENDENT_ROW;
    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
    bw_sparse_free(&square);
    free(order);
    return ok;
}
