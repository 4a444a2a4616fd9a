/* Numbers from CSV files, as people save them. docs/data.md has the rules. What could be read in
 * two ways is refused. */
#ifndef BW_TABLE_FILE_H
#define BW_TABLE_FILE_H

#include "io/table/numerals.h"

typedef struct {
    const char *name; /* of the file, for messages */
    const char *text; /* as bw_text_decode gives it */
    /* One column, by its header or by its number from 1; with neither, all of them. */
    const char *header;
    size_t column;
    int mark; /* BW_POINT or BW_COMMA; 0 to tell from the file */
} bw_table_request;

/* Appends a line for each row, of Minibex numerals with commas between them. There is at least one,
 * and all have the same number of entries. The caller checks whether the buffer has failed.
 * `ignores_case` tells whether the header was found only in other letter case. */
bool bw_read_table(const bw_table_request *request, bw_text_buffer *out, bool *ignores_case,
                   bw_error *error);

#endif
