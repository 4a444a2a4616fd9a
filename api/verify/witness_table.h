/* The witnesses that a run file has shown so far (core/problem/witnesses.h), by their keys. */
#ifndef BW_WITNESS_TABLE_H
#define BW_WITNESS_TABLE_H

#include "core/base/array.h"

/* Set `length`, and the rest to zero. A witness comes shortly before its box, so newer entries may
 * take the place of older ones, and the table has a fixed size. */
typedef struct {
    size_t length; /* of an entry */
    double *entries;
    size_t sets;
} bw_witness_table;

/* If memory runs out they are dropped. */
void bw_witness_table_add(bw_witness_table *table, const double *numbers, size_t count);
/* The values that follow the key; or NULL. */
const double *bw_witness_table_find(const bw_witness_table *table, double key);
void bw_witness_table_free(bw_witness_table *table);

#endif
