/* Whether bounds on linear forms can hold together, in exact arithmetic and with strict bounds.
 * It is the simplex method of Dutertre and de Moura (2006): bounds come and go, and the tableau
 * stays. The tableau is dense, so this is for small systems. */
#ifndef BW_EXACT_SIMPLEX_H
#define BW_EXACT_SIMPLEX_H

#include <stdbool.h>
#include <stdint.h>

#include <gmp.h>

#include "core/base/array.h"

/* real + slope * d, for a positive d that is small enough. So x < 3 is x <= 3 - d. */
typedef struct {
    mpq_t real, slope;
} bw_perturbed;

typedef struct {
    uint32_t unknown, previous; /* the bound on that side before this one, from 1; or 0 */
    bool is_upper;
    bw_perturbed value;
} bw_exact_bound;

typedef struct {
    bw_perturbed value;
    uint32_t bound[2]; /* the lower and the upper, from 1; or 0 */
} bw_exact_unknown;

/* The first `columns` unknowns are free. Each of the others is one row, a linear form in them. */
typedef struct {
    size_t columns, rows;
    mpq_t *entries;
    uint32_t *order; /* the unknowns that the columns now stand for, and then the rows */
    bw_exact_unknown *unknowns;
    BW_ARRAY(bw_exact_bound) bounds; /* a stack */
    int64_t effort_left;             /* in limbs; nothing is refuted once it is spent */
} bw_exact_simplex;

/* With zeros for entries. It must be freed also after a failure. */
bool bw_exact_simplex_init(bw_exact_simplex *s, size_t columns, size_t rows, int64_t effort);
void bw_exact_simplex_free(bw_exact_simplex *s);

/* For filling the tableau, before any bound is added. */
static inline mpq_t *bw_exact_row(const bw_exact_simplex *s, size_t row)
{
    return s->entries + row * s->columns;
}

/* Returns false if the new bound contradicts the unknown's other one. */
bool bw_exact_add_bound(bw_exact_simplex *s, uint32_t unknown, bool is_upper, mpq_srcptr value,
                        bool is_strict);
void bw_exact_drop_bounds(bw_exact_simplex *s, size_t kept);

/* If not, and there is effort left, the unknowns' values meet all the bounds. */
bool bw_exact_is_infeasible(bw_exact_simplex *s);

/* The sign of x - y. */
int bw_perturbed_compare(const bw_perturbed *x, mpq_srcptr y);

#endif
