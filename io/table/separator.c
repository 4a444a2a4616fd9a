#include "io/table/separator.h"

#include <string.h>

#include "io/minibex/characters.h"
#include "io/table/numerals.h"

static const char SEPARATORS[] = {'\t', ';', '|', ','};

/* Whether another separator is the true one, as the tab in "1,\t2" is mere padding, and the
 * semicolon in 1,"a;2" is text. */
static bool is_cut_wrongly(const bw_table_row *row, char separator)
{
    BW_EACH_CELL (cell, row->start, separator) {
        const size_t length = bw_cell_length(&cell);
        const bool is_quoted = cell.start > row->start && cell.start[-1] == '"';
        if (length && !is_quoted &&
            ((cell.column == 1 && strchr(",;", cell.end[-1])) ||
             memmem(cell.start, length, ",\"", 2) || memmem(cell.start, length, ";\"", 2)))
            return true;
    }
    return false;
}

/* Among the first rows, those that this sign parts into cells of which one is a number. */
static size_t rows_parted_by(const bw_table_row *top, char separator)
{
    enum { ENOUGH = 1000 };
    size_t count = 0, seen = 0;
    BW_EACH_ROW_AFTER (row, top, separator) {
        count +=
            row.cells > 1 && bw_has_number(&row, separator) && !is_cut_wrongly(&row, separator);
        if (++seen == ENOUGH || row.unclosed)
            break;
    }
    return count;
}

/* Commas come last, and must do far better than the others, since they may be decimal marks. */
char bw_likely_separator(const bw_table_row *top)
{
    size_t rows[BW_COUNT(SEPARATORS)], most = 0;
    for (size_t i = 0; i < BW_COUNT(SEPARATORS); i++) {
        rows[i] = rows_parted_by(top, SEPARATORS[i]);
        most = rows[i] > most ? rows[i] : most;
    }
    for (size_t i = 0; most && i < BW_COUNT(SEPARATORS); i++)
        if (2 * rows[i] >= most)
            return SEPARATORS[i];
    /* With no number to go by, a sign that parts the first two rows makes for the best message. */
    const bw_table_row first = bw_next_row(top, '\n'), second = bw_next_row(&first, '\n');
    for (size_t i = 0; i < BW_COUNT(SEPARATORS); i++)
        if (bw_first_cell(first.start, SEPARATORS[i]).next &&
            (!second.number || bw_first_cell(second.start, SEPARATORS[i]).next))
            return SEPARATORS[i];
    return '\n';
}

char bw_stated_separator(bw_table_row *top)
{
    const char *at = top->next + (*top->next == '"');
    if (!bw_is_spelt(at, strnlen(at, 4), "sep=") || !at[4] || !strchr(",;\t|: ", at[4]))
        return 0;
    const char *end = strchrnul(at, '\n');
    *top = (bw_table_row){.next = end + (*end != 0), .number = 1};
    return at[4];
}
