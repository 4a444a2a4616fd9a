/* Numbers as spreadsheets write them: with a decimal point or comma, and perhaps in groups. */
#ifndef BW_NUMERALS_H
#define BW_NUMERALS_H

#include "io/table/cells.h"
#include "io/text_buffer.h"

/* A set of decimal marks. Whichever is not the decimal mark may group the thousands. */
enum { BW_POINT = 1, BW_COMMA = 2, BW_EITHER_MARK = BW_POINT | BW_COMMA };

typedef struct {
    int marks;    /* under which the cell is a number; none for text */
    int doubtful; /* the mark in "1,234" or "1.234", whose two readings differ; else 0 */
    bool has_groups;
} bw_numeral;

/* A plain space groups digits only where something else is known to part the cells. */
bw_numeral bw_classify_cell(const bw_cell *cell, char separator);
bool bw_has_number(const bw_table_row *row, char separator);

/* Appends a number that has this one decimal mark, as Minibex writes it. No digit is changed. */
void bw_write_numeral(bw_text_buffer *out, const bw_cell *cell, int mark);

/* Whether a cell that is no number still stands for one, as "5 kg", "NaN" and "#N/A" do. */
bool bw_is_like_value(const bw_cell *cell);

#endif
