#include "cli/clusters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "boxwood.h"

static bool touches(const double *a, const double *b, size_t columns, double gap)
{
    for (size_t k = 1; k < columns; k += 2)
        if (a[k] > b[k + 1] + gap || b[k] > a[k + 1] + gap)
            return false;
    return a[0] == BW_UNDECIDED && b[0] == BW_UNDECIDED;
}

static int compare_rows(const void *a, const void *b, void *columns)
{
    const double *x = *(const double *const *)a, *y = *(const double *const *)b;
    for (size_t i = 0; i < *(size_t *)columns; i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

static size_t leader_of(size_t *leaders, size_t i)
{
    while (leaders[i] != i)
        i = leaders[i] = leaders[leaders[i]];
    return i;
}

/* Sorted by kind and then by the first lower bound, so a box's neighbours follow it closely. Each
 * cluster's leader is its first box. */
static void link_neighbours(const double *const *sorted, size_t count, size_t columns, double gap,
                            size_t *leaders)
{
    for (size_t i = 0; i < count; i++)
        leaders[i] = i;
    for (size_t i = 0; i < count; i++)
        for (size_t k = i + 1;
             sorted[i][0] == BW_UNDECIDED && k < count && sorted[k][1] <= sorted[i][2] + gap; k++)
            if (touches(sorted[i], sorted[k], columns, gap)) {
                size_t a = leader_of(leaders, i), b = leader_of(leaders, k);
                leaders[a > b ? a : b] = a > b ? b : a;
            }
}

/* Each of these is a cluster by itself. */
static size_t count_proved(const double *rows, size_t count, size_t columns)
{
    size_t proved = 0;
    for (size_t i = 0; i < count; i++)
        proved += rows[i * columns] != BW_UNDECIDED;
    return proved;
}

size_t gather_clusters(const double *rows, size_t count, size_t columns, double gap, double *hulls,
                       size_t *sizes, size_t most)
{
    if (count_proved(rows, count, columns) > most)
        return 0;
    const double **sorted = calloc(count, sizeof *sorted);
    size_t *leaders = calloc(2 * count, sizeof *leaders), found = 0;
    for (size_t i = 0; sorted && i < count; i++)
        sorted[i] = rows + i * columns;
    if (sorted && leaders) {
        qsort_r(sorted, count, sizeof *sorted, compare_rows, &columns);
        link_neighbours(sorted, count, columns, gap, leaders);
    }
    for (size_t i = 0; sorted && leaders && i < count; i++) {
        const size_t leader = leader_of(leaders, i);
        size_t *place = leaders + count + leader;
        if (leader == i && found == most) {
            found = 0;
            break;
        }
        if (leader == i) {
            *place = found++;
            sizes[*place] = 0;
            memcpy(hulls + *place * columns, sorted[i], columns * sizeof *hulls);
        }
        double *hull = hulls + *place * columns;
        for (size_t k = 1; k < columns; k++)
            hull[k] = (k % 2 ? fmin : fmax)(hull[k], sorted[i][k]);
        sizes[*place]++;
    }
    free(sorted);
    free(leaders);
    return found;
}
