#include "io/table/cells.h"

#include <string.h>

#include "io/minibex/characters.h"
#include "io/text.h"

static bool ends_cell(char c, char separator) { return !c || c == '\n' || c == separator; }

static const char *past_blanks(const char *at, char separator)
{
    for (const char *after = at; !ends_cell(*at, separator) && bw_is_space(bw_text_next(&after));)
        at = after;
    return at;
}

static void trim(bw_cell *cell)
{
    const char *first = NULL, *past = cell->start;
    for (const char *at = cell->start; at < cell->end;) {
        const char *character = at;
        if (!bw_is_space(bw_text_next(&at))) {
            first = first ? first : character;
            past = at;
        }
    }
    cell->start = first ? first : past;
    cell->end = past;
}

/* Two quotes in a row stand for one. NULL if there is none. */
static const char *closing_quote(const char *opening)
{
    const char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

static bw_cell read_cell(const char *at, char separator, size_t column)
{
    bw_cell cell = {.start = past_blanks(at, separator), .column = column};
    const char *closing = *cell.start == '"' ? closing_quote(cell.start) : NULL;
    cell.stop = closing ? past_blanks(closing + 1, separator) : cell.start;
    if (closing && ends_cell(*cell.stop, separator)) {
        cell.start++;
        cell.end = closing;
    } else {
        /* "Big" Joe is mere text. But a stray quote must not swallow the rows below it. */
        cell.is_unclosed = *cell.start == '"' &&
                           (!closing || memchr(cell.start, '\n', (size_t)(closing - cell.start)));
        for (cell.stop = cell.is_unclosed ? cell.start : cell.stop;
             !ends_cell(*cell.stop, separator);)
            cell.stop++;
        cell.end = cell.stop;
    }
    cell.next = *cell.stop && *cell.stop != '\n' ? cell.stop + 1 : NULL;
    trim(&cell);
    return cell;
}

bw_cell bw_first_cell(const char *row, char separator) { return read_cell(row, separator, 1); }

bw_cell bw_next_cell(const bw_cell *cell, char separator)
{
    return cell->next ? read_cell(cell->next, separator, cell->column + 1) : (bw_cell){0};
}

static bw_table_row read_row(const char *start, size_t number, char separator)
{
    bw_table_row row = {start, start, .number = number};
    BW_EACH_CELL (cell, start, separator) {
        row.cells++;
        row.next = cell.stop + (*cell.stop == '\n');
        if (cell.is_unclosed && !row.unclosed)
            row.unclosed = cell.start;
        /* In a lone column, "" is how programs tell an empty cell from an empty row. */
        if (bw_cell_length(&cell) || (separator == '\n' && *start == '"')) {
            row.first = row.first ? row.first : cell.column;
            row.last = cell.column;
        }
    }
    return row;
}

bw_table_row bw_next_row(const bw_table_row *row, char separator)
{
    bw_table_row next = *row;
    do {
        if (!*next.next)
            return (bw_table_row){.start = next.next, .next = next.next};
        next = read_row(next.next, next.number + 1, separator);
    } while (!next.last);
    return next;
}
