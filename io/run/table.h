/* A record that holds rows of doubles. Its columns are named, so that releases can add some. */
#ifndef BW_TABLE_H
#define BW_TABLE_H

#include "io/run/log.h"

/* All zeros is an empty one. */
typedef struct {
    char *names; /* each ends with a NUL; the values follow */
    const char *values;
    size_t columns, rows;
} bw_table;

bool bw_table_write(bw_log_writer *log, bw_record_type type, const char *const *names,
                    size_t columns, const double *values, size_t rows, bw_error *error);

/* Replaces the table by the record that was read last. */
bool bw_table_read(bw_table *table, const bw_log_reader *log, bw_error *error);
void bw_table_free(bw_table *table);

/* Not a number if no column has the name. */
double bw_table_value(const bw_table *table, size_t row, const char *name);

#endif
