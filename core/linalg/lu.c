/* LU factors by KLU. It stores by columns, so the matrix that it sees is the transpose of ours. */
#include <stdlib.h>
#include <string.h>

#include <suitesparse/klu.h>

#include "core/linalg/factor.h"

typedef struct {
    bw_factors methods;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} lu;

static void forget(lu *f)
{
    klu_free_numeric(&f->numeric, &f->common);
    klu_free_symbolic(&f->symbolic, &f->common);
}

static bool factor(bw_factors *factors, const bw_sparse *m)
{
    lu *f = (lu *)factors;
    forget(f);
    f->symbolic = klu_analyze(m->rows, m->starts, m->indices, &f->common);
    if (f->symbolic)
        f->numeric = klu_factor(m->starts, m->indices, m->values, f->symbolic, &f->common);
    return f->numeric != NULL;
}

static void solve(bw_factors *factors, double *sides, int count, bool is_transposed)
{
    lu *f = (lu *)factors;
    (is_transposed ? klu_solve : klu_tsolve)(f->symbolic, f->numeric, f->symbolic->n, count, sides,
                                             &f->common);
}

static void destroy(bw_factors *factors)
{
    forget((lu *)factors);
    free(factors);
}

bw_factors *bw_lu_create(void)
{
    lu *f = calloc(1, sizeof *f);
    if (!f)
        return NULL;
    f->methods = (bw_factors){factor, solve, destroy};
    klu_defaults(&f->common);
    /* Without blocks or scaling, the two triangles are the whole factorisation. */
    f->common.btf = 0;
    f->common.scale = 0;
    f->common.tol = 0.1;
    f->common.ordering = 1; /* COLAMD, since our diagonals mean nothing */
    return &f->methods;
}

void bw_inverse_rows(bw_factors *factors, int size, int first, int count, double *rows)
{
    memset(rows, 0, (size_t)size * (size_t)count * sizeof *rows);
    for (int i = 0; i < count; i++)
        rows[(size_t)i * (size_t)size + (size_t)(first + i)] = 1;
    factors->solve(factors, rows, count, true);
}

/* The columns of KLU's U are the rows of our lower triangle, and those of its L of our upper. */
bool bw_lu_triangles(bw_factors *factors, bw_triangles *t)
{
    lu *f = (lu *)factors;
    const size_t size = (size_t)f->symbolic->n;
    if (!bw_sparse_reset(&t->lower, size, size, (size_t)f->numeric->unz) ||
        !bw_sparse_reset(&t->upper, size, size, (size_t)f->numeric->lnz) ||
        !BW_RESERVE(t->row_order, size) || !BW_RESERVE(t->column_order, size))
        return false;
    t->lower.rows = t->upper.rows = (int)size;
    return klu_extract(f->numeric, f->symbolic, t->upper.starts, t->upper.indices, t->upper.values,
                       t->lower.starts, t->lower.indices, t->lower.values, NULL, NULL, NULL,
                       t->column_order.at, t->row_order.at, NULL, NULL, &f->common);
}

void bw_triangles_free(bw_triangles *t)
{
    bw_sparse_free(&t->lower);
    bw_sparse_free(&t->upper);
    free(t->row_order.at);
    free(t->column_order.at);
}
