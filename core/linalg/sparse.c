#include "core/linalg/sparse.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>

bool bw_sparse_reset(bw_sparse *m, size_t rows, size_t columns, size_t entries)
{
    if (rows >= INT_MAX || columns >= INT_MAX || entries >= INT_MAX / 2) {
        errno = ENOMEM;
        return false;
    }
    if (!m->starts || rows > m->most_rows || entries > m->most_entries) {
        bw_sparse_free(m);
        entries += entries / 8; /* the next matrix often has a few more */
        m->starts = bw_allocate(rows + 1, sizeof(int));
        m->indices = bw_allocate(entries, sizeof(int));
        m->values = bw_allocate(entries, sizeof(double));
        if (!m->starts || !m->indices || !m->values) {
            bw_sparse_free(m);
            return false;
        }
        m->most_rows = rows;
        m->most_entries = entries;
    }
    m->rows = m->starts[0] = 0;
    m->columns = (int)columns;
    return true;
}

void bw_sparse_free(bw_sparse *m)
{
    free(m->starts);
    free(m->indices);
    free(m->values);
    *m = (bw_sparse){0};
}
