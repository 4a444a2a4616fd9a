/* L D L' factors by LDL, in an order from AMD. The entries of a matrix may differ each time, so its
 * elimination tree is found anew, which costs less than the arithmetic on the zeros would. */
#include <stdlib.h>
#include <string.h>

#include <suitesparse/amd.h>
#include <suitesparse/ldl.h>

#include "core/linalg/factor.h"

typedef struct {
    bw_factors methods;
    int size;
    int *order, *place; /* order[place[i]] = i */
    int *parents, *counts, *flags, *pattern;
    double *diagonal, *work;
    bw_sparse permuted; /* its lower triangle */
    bw_sparse lower;    /* L, by columns */
} ldl;

static int larger(int a, int b) { return a > b ? a : b; }

/* A counting sort of the entries by their new rows. */
static bool permute(ldl *f, const bw_sparse *m)
{
    bw_sparse *p = &f->permuted;
    if (!bw_sparse_reset(p, (size_t)f->size, (size_t)f->size, (size_t)bw_sparse_entries(m)))
        return false;
    int *next = memset(f->counts, 0, (size_t)f->size * sizeof(int));
    for (int r = 0; r < m->rows; r++)
        BW_EACH_ENTRY (e, m, r)
            next[larger(f->place[r], f->place[m->indices[e]])]++;
    for (int r = 0; r < f->size; r++) {
        p->starts[r + 1] = p->starts[r] + next[r];
        next[r] = p->starts[r];
    }
    for (int r = 0; r < m->rows; r++)
        BW_EACH_ENTRY (e, m, r) {
            const int i = f->place[r], j = f->place[m->indices[e]], to = next[larger(i, j)]++;
            p->indices[to] = i + j - larger(i, j);
            p->values[to] = m->values[e];
        }
    return true;
}

static bool factor(bw_factors *factors, const bw_sparse *m)
{
    ldl *f = (ldl *)factors;
    const bw_sparse *p = &f->permuted;
    bw_sparse *l = &f->lower;
    if (!permute(f, m))
        return false;
    ldl_symbolic(f->size, p->starts, p->indices, f->pattern, f->parents, f->counts, f->flags, NULL,
                 NULL);
    if (!bw_sparse_reset(l, (size_t)f->size, (size_t)f->size, (size_t)f->pattern[f->size]))
        return false;
    memcpy(l->starts, f->pattern, ((size_t)f->size + 1) * sizeof(int));
    return ldl_numeric(f->size, p->starts, p->indices, p->values, l->starts, f->parents, f->counts,
                       l->indices, l->values, f->diagonal, f->work, f->pattern, f->flags, NULL,
                       NULL) == f->size;
}

static void solve(bw_factors *factors, double *sides, int count, bool is_transposed)
{
    (void)is_transposed;
    ldl *f = (ldl *)factors;
    const bw_sparse *l = &f->lower;
    for (; count--; sides += f->size) {
        ldl_perm(f->size, f->work, sides, f->order);
        ldl_lsolve(f->size, f->work, l->starts, l->indices, l->values);
        ldl_dsolve(f->size, f->work, f->diagonal);
        ldl_ltsolve(f->size, f->work, l->starts, l->indices, l->values);
        ldl_permt(f->size, sides, f->work, f->order);
    }
}

static void destroy(bw_factors *factors)
{
    ldl *f = (ldl *)factors;
    bw_sparse_free(&f->permuted);
    bw_sparse_free(&f->lower);
    free(f->order);
    free(f->diagonal);
    free(f);
}

bw_factors *bw_ldl_create(const bw_sparse *pattern)
{
    /* LDL counts the entries of L in an int. */
    enum { MOST_ENTRIES = 1 << 28 };
    const size_t size = (size_t)pattern->rows;
    ldl *f = calloc(1, sizeof *f);
    if (!f)
        return NULL;
    *f = (ldl){{factor, solve, destroy},
               pattern->rows,
               bw_allocate(6 * size + 1, sizeof(int)),
               .diagonal = bw_allocate(2 * size, sizeof(double))};
    double info[AMD_INFO];
    if (!f->order || !f->diagonal ||
        amd_order(f->size, pattern->starts, pattern->indices, f->order, NULL, info) < AMD_OK ||
        info[AMD_LNZ] > MOST_ENTRIES) {
        destroy(&f->methods);
        return NULL;
    }
    f->place = f->order + size;
    f->parents = f->place + size;
    f->counts = f->parents + size;
    f->flags = f->counts + size;
    f->pattern = f->flags + size;
    f->work = f->diagonal + size;
    for (int i = 0; i < f->size; i++)
        f->place[f->order[i]] = i;
    return &f->methods;
}
