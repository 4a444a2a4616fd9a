/* Undecided boxes that touch, gathered as they come into a table of bounded size. */
#ifndef BW_CLUSTERS_H
#define BW_CLUSTERS_H

#include "core/base/array.h"

/* A cluster is a record of doubles: these two counts, then two rows as in bw_box_callback. The
 * first is its hull. The second is its least box, which unlike the hull's centre lies near the
 * solutions. */
enum { BW_CLUSTER_BOXES, BW_CLUSTER_WIDE_BOXES, BW_CLUSTER_HULL };

static inline size_t bw_record_length(size_t columns) { return BW_CLUSTER_HULL + 2 * columns; }

typedef struct {
    size_t columns;
    size_t capacity; /* in records */
    double gap;      /* boxes within this of each other along every axis touch */
    BW_ARRAY(double) records;
} bw_cluster_table;

static inline size_t bw_table_size(const bw_cluster_table *table)
{
    return table->records.count / bw_record_length(table->columns);
}

static inline double *bw_table_at(const bw_cluster_table *table, size_t index)
{
    return table->records.at + index * bw_record_length(table->columns);
}

/* A full table merges its clusters, and drops some if that frees too little. So does one that runs
 * out of memory. The counts of those that stay show how many boxes were dropped. */
void bw_table_add_box(bw_cluster_table *table, const double *row, bool is_wide);
void bw_table_add_record(bw_cluster_table *table, const double *record);

/* Joins the clusters that touch, and sorts them. Unless the table was ever full, the result does
 * not depend on the order in which the boxes came. */
void bw_table_merge(bw_cluster_table *table);

/* For qsort_r: by kind, and then by each bound in turn. `columns` points to a size_t. */
int bw_compare_rows(const void *a, const void *b, void *columns);

#endif
