/* A sparse matrix of doubles, stored by rows. Its indices are ints, as SuiteSparse takes them. */
#ifndef BW_SPARSE_H
#define BW_SPARSE_H

#include "core/base/array.h"

/* Row r has the entries from starts[r] up to starts[r + 1], in any order, each column once. */
typedef struct {
    int rows, columns;
    int *starts, *indices;
    double *values;
    size_t most_rows, most_entries;
} bw_sparse;

/* Empties the matrix, and makes room for so many rows and entries. A matrix starts from zeros, and
 * must be freed even if this fails. */
bool bw_sparse_reset(bw_sparse *matrix, size_t rows, size_t columns, size_t entries);
void bw_sparse_free(bw_sparse *matrix);

static inline int bw_sparse_entries(const bw_sparse *matrix)
{
    return matrix->starts[matrix->rows];
}

static inline void bw_sparse_add_row(bw_sparse *matrix)
{
    matrix->starts[matrix->rows + 1] = matrix->starts[matrix->rows];
    matrix->rows++;
}

/* To the last row. */
static inline void bw_sparse_add_entry(bw_sparse *matrix, size_t column, double value)
{
    const int place = matrix->starts[matrix->rows]++;
    matrix->indices[place] = (int)column;
    matrix->values[place] = value;
}

#define BW_EACH_ENTRY(e, matrix, row)                                  \
    for (int e = (matrix)->starts[row], /* NOLINT(bugprone-macro-*) */ \
         end_of_##e = (matrix)->starts[(row) + 1];                     \
         (e) < end_of_##e; (e)++)

#endif
