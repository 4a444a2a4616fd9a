#include "api/solver/clusters.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/interval.h"

int bw_compare_rows(const void *a, const void *b, void *columns)
{
    const double *x = a, *y = b;
    for (size_t i = 0; i < *(size_t *)columns; i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

static int by_hull(const void *a, const void *b, void *columns)
{
    return bw_compare_rows((const double *)a + BW_CLUSTER_HULL, (const double *)b + BW_CLUSTER_HULL,
                           columns);
}

/* From the origin to the hull of two rows, in the largest coordinate. */
static double distance_to_hull(const double *a, const double *b, size_t columns)
{
    double distance = 0;
    for (size_t k = 1; k < columns; k += 2)
        distance = bw_max(bw_max(bw_min(a[k], b[k]), -bw_max(a[k + 1], b[k + 1])), distance);
    return distance;
}

/* Wide boxes far out may form a ring, whose hull would be everything, and say nothing of where they
 * are. So such a box joins only what keeps the hull away from the origin. */
static bool would_close_ring(const double *a, const double *b, size_t columns)
{
    enum { FAR = 16 };
    const double *x = a + BW_CLUSTER_HULL, *y = b + BW_CLUSTER_HULL;
    return a[BW_CLUSTER_WIDE_BOXES] + b[BW_CLUSTER_WIDE_BOXES] > 0 &&
           distance_to_hull(x, y, columns) < FAR &&
           bw_max(distance_to_hull(x, x, columns), distance_to_hull(y, y, columns)) >= FAR;
}

/* Around a multiple root, rounding refutes stray boxes and leaves crumbs. So a small cluster also
 * takes in what lies within its own width. */
static bool belong_together(const bw_cluster_table *table, const double *a, const double *b)
{
    const double *x = a + BW_CLUSTER_HULL, *y = b + BW_CLUSTER_HULL;
    for (size_t k = 1; k < table->columns; k += 2) {
        const double apart = bw_max(x[k] - y[k + 1], y[k] - x[k + 1]);
        if (apart > table->gap && (apart > bw_max(x[k + 1] - x[k], y[k + 1] - y[k]) ||
                                   apart > 1e-3 * (1 + fabs(bw_max(x[k], y[k])))))
            return false;
    }
    return !would_close_ring(a, b, table->columns);
}

static void absorb(double *cluster, const double *other, size_t columns)
{
    cluster[BW_CLUSTER_BOXES] += other[BW_CLUSTER_BOXES];
    cluster[BW_CLUSTER_WIDE_BOXES] += other[BW_CLUSTER_WIDE_BOXES];
    double *hull = cluster + BW_CLUSTER_HULL;
    const double *by = other + BW_CLUSTER_HULL;
    for (size_t k = 1; k < columns; k += 2) {
        hull[k] = bw_min(hull[k], by[k]);
        hull[k + 1] = bw_max(hull[k + 1], by[k + 1]);
    }
    if (bw_compare_rows(by + columns, hull + columns, &columns) < 0)
        memcpy(hull + columns, by + columns, columns * sizeof *hull);
}

/* After sorting, a record's neighbour is mostly the cluster just before it. Returns whether any
 * were joined. */
static bool sweep(bw_cluster_table *table)
{
    const size_t count = bw_table_size(table), length = bw_record_length(table->columns);
    if (count > 1)
        qsort_r(table->records.at, count, length * sizeof(double), by_hull, &table->columns);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const double *record = bw_table_at(table, i);
        size_t k = kept;
        while (k > 0 && !belong_together(table, bw_table_at(table, k - 1), record))
            k--;
        if (k > 0)
            absorb(bw_table_at(table, k - 1), record, table->columns);
        else
            memmove(bw_table_at(table, kept++), record, length * sizeof *record);
    }
    table->records.count = kept * length;
    return kept < count;
}

void bw_table_merge(bw_cluster_table *table)
{
    while (sweep(table)) /* a hull that has grown may touch others */
        continue;
}

static int largest_first(const void *a, const void *b)
{
    const double x = ((const double *)a)[BW_CLUSTER_BOXES],
                 y = ((const double *)b)[BW_CLUSTER_BOXES];
    return (x < y) - (x > y);
}

/* NULL if memory runs out. Half of the table is freed at a time, so each box costs little. */
static double *next_record(bw_cluster_table *table)
{
    const size_t length = bw_record_length(table->columns);
    if (bw_table_size(table) >= table->capacity) {
        bw_table_merge(table);
        if (bw_table_size(table) > table->capacity / 2) {
            qsort(table->records.at, bw_table_size(table), length * sizeof(double), largest_first);
            table->records.count = table->capacity / 2 * length;
        }
    }
    if (!BW_RESERVE(table->records, length))
        return NULL;
    table->records.count += length;
    return table->records.at + table->records.count - length;
}

void bw_table_add_box(bw_cluster_table *table, const double *row, bool is_wide)
{
    double *record = next_record(table);
    if (!record)
        return;
    record[BW_CLUSTER_BOXES] = 1;
    record[BW_CLUSTER_WIDE_BOXES] = is_wide;
    memcpy(record + BW_CLUSTER_HULL, row, table->columns * sizeof *row);
    memcpy(record + BW_CLUSTER_HULL + table->columns, row, table->columns * sizeof *row);
}

void bw_table_add_record(bw_cluster_table *table, const double *record)
{
    double *place = next_record(table);
    if (place)
        memcpy(place, record, bw_record_length(table->columns) * sizeof *record);
}
