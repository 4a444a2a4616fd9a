/* The rows and cells of a decoded CSV text. Nothing is copied: each points into the text. */
#ifndef BW_CELLS_H
#define BW_CELLS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start, *end; /* without the blanks and quotes around it */
    const char *next;        /* where the next cell of its row starts; NULL after the last */
    const char *stop;        /* the separator or line end after it */
    size_t column;           /* from 1; 0 past the end of the row */
    bool is_unclosed;        /* its opening quote has no proper partner */
} bw_cell;

/* A separator of '\n' makes each row one cell. */
bw_cell bw_first_cell(const char *row, char separator);
bw_cell bw_next_cell(const bw_cell *cell, char separator);

#define BW_EACH_CELL(cell, row, separator)                                            \
    for (bw_cell cell = bw_first_cell(row, separator); /* NOLINT(bugprone-macro-*) */ \
         (cell).column; (cell) = bw_next_cell(&(cell), separator))

static inline size_t bw_cell_length(const bw_cell *cell)
{
    return (size_t)(cell->end - cell->start);
}

typedef struct {
    const char *start, *next;
    size_t number; /* from 1, with the empty rows counted; 0 past the last */
    size_t cells;
    size_t first, last;   /* the outermost columns that are not empty */
    const char *unclosed; /* the first such cell, or NULL */
} bw_table_row;

/* The next row that is not empty. */
bw_table_row bw_next_row(const bw_table_row *row, char separator);

#define BW_EACH_ROW_AFTER(row, before, separator)                                          \
    for (bw_table_row row = bw_next_row(before, separator); /* NOLINT(bugprone-macro-*) */ \
         (row).number; (row) = bw_next_row(&(row), separator))

#endif
