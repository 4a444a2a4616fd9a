/* Where in a CSV text the wanted numbers stand. */
#ifndef BW_TABLE_LAYOUT_H
#define BW_TABLE_LAYOUT_H

#include "io/table/table.h"

typedef struct {
    const bw_table_request *request;
    bw_error *error;
    char separator;
    bool ignores_case;
    bw_table_row header; /* its number is 0 if there is none */
    bw_table_row before; /* the data are the rows after this one */
    bw_table_row model;  /* the header, or else the first row of data */
    size_t first, last;  /* the wanted columns */
} bw_table_layout;

/* Fills in all but `request` and `error`. */
bool bw_find_table_layout(bw_table_layout *layout);

/* Fails with a message that points at this place of the text. */
__attribute__((format(printf, 3, 4))) bool
bw_fail_in_table(const bw_table_layout *layout, const char *at, const char *format, ...);
/* Fails if a quote in the row is never closed. */
bool bw_check_quotes(const bw_table_layout *layout, const bw_table_row *row);

#define BW_STATE_MARK "say which, with decimal = \".\" or decimal = \",\" in csv()"

/* The arguments of "%.*s" for a cell: its first line, cut short. */
int bw_shown_length(const bw_cell *cell);
#define BW_SHOW(cell) bw_shown_length(cell), (cell)->start

#endif
