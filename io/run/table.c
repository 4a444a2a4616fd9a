#include "io/run/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"

bool bw_table_write(bw_log_writer *log, bw_record_type type, const char *const *names,
                    size_t columns, const double *values, size_t rows, bw_error *error)
{
    const size_t value_bytes = rows * columns * sizeof *values;
    size_t size = 1 + value_bytes;
    for (size_t i = 0; i < columns; i++)
        size += strlen(names[i]) + 1;
    char *payload = malloc(size), *end = payload;
    if (!payload)
        return bw_fail_memory(error);
    for (size_t i = 0; i < columns; i++)
        end = stpcpy(end, names[i]) + 1;
    *end++ = '\0';
    memcpy(end, values, value_bytes);
    const bool ok = bw_log_append(log, type, payload, size, error);
    free(payload);
    return ok;
}

bool bw_table_read(bw_table *table, const bw_log_reader *log, bw_error *error)
{
    const char *payload = log->payload.at; /* the reader puts a NUL after it */
    const size_t size = log->payload.count;
    size_t columns = 0, at = 0;
    for (; at < size && payload[at]; columns++)
        at += strlen(payload + at) + 1;
    if (!columns || ++at > size || (size - at) % (columns * sizeof(double)))
        return bw_log_damaged(log, "a table makes no sense", error);
    char *copy = malloc(size);
    if (!copy)
        return bw_fail_memory(error);
    memcpy(copy, payload, size);
    bw_table_free(table);
    *table = (bw_table){copy, copy + at, columns, (size - at) / (columns * sizeof(double))};
    return true;
}

void bw_table_free(bw_table *table)
{
    free(table->names);
    *table = (bw_table){0};
}

double bw_table_value(const bw_table *table, size_t row, const char *name)
{
    double value = NAN;
    const char *column = table->names;
    for (size_t i = 0; i < table->columns; i++, column += strlen(column) + 1)
        if (!strcmp(column, name))
            memcpy(&value, table->values + (row * table->columns + i) * sizeof value, sizeof value);
    return value;
}
