/* Sparse systems of linear equations: factor a matrix, then solve with it. SuiteSparse does the
 * work, and only this folder knows that.
 *
 * Every result is a floating-point guess. A proof must check it in interval arithmetic. */
#ifndef BW_FACTOR_H
#define BW_FACTOR_H

#include "core/linalg/sparse.h"

typedef struct bw_factors bw_factors;

/* Each of these returns NULL if memory runs out. */

/* For any regular square matrix: LU with pivoting. */
bw_factors *bw_lu_create(void);

/* For symmetric matrices that need no pivoting, such as [D A'; A -E] with positive diagonal D and
 * E: L D L'. A matrix holds each pair of mirrored entries once, on either side of its diagonal.
 * The order of elimination is chosen here, for matrices whose entries are among the pattern's. */
bw_factors *bw_ldl_create(const bw_sparse *pattern);

/* The table of one method. */
struct bw_factors {
    bool (*factor)(bw_factors *factors, const bw_sparse *matrix);
    void (*solve)(bw_factors *factors, double *sides, int count, bool is_transposed);
    void (*destroy)(bw_factors *factors);
};

/* Returns false if the matrix looks singular, or memory runs out. */
static inline bool bw_factor(bw_factors *factors, const bw_sparse *matrix)
{
    return factors->factor(factors, matrix);
}

/* Replaces b by the x of A x = b. */
static inline void bw_solve(bw_factors *factors, double *side)
{
    factors->solve(factors, side, 1, false);
}

/* Stores rows `first` to `first + count - 1` of the inverse of a matrix of this size. */
void bw_inverse_rows(bw_factors *factors, int size, int first, int count, double *rows);

static inline void bw_factors_free(bw_factors *factors)
{
    if (factors)
        factors->destroy(factors);
}

/* The factors of LU themselves. Row row_order[i] and column column_order[j] of the matrix meet in
 * about entry (i, j) of lower * upper. */
typedef struct {
    bw_sparse lower, upper;
    BW_ARRAY(int) row_order, column_order;
} bw_triangles;

/* `triangles` starts from zeros, and must be freed even if this fails. */
bool bw_lu_triangles(bw_factors *lu, bw_triangles *triangles);
void bw_triangles_free(bw_triangles *triangles);

enum { BW_DEPENDENT_ROW = -1 };
/* What rounding errors alone may leave of a dependent row. */
#define BW_NEGLIGIBLE 1e-10

/* For a matrix of any shape and rank: gives each row a column of its own, so that these make a
 * regular square matrix, or else marks it as dependent on other rows. That is where they cancel it
 * down to a `negligible` share of its largest entry. Large entries are preferred, so scale the
 * columns by how much each is wanted. Returns false if memory runs out. */
bool bw_pick_basis(const bw_sparse *matrix, double negligible, int *column_of_row);

#endif
