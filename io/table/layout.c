#include "io/table/layout.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/base/error.h"
#include "io/minibex/characters.h"
#include "io/table/separator.h"

bool bw_fail_in_table(const bw_table_layout *layout, const char *at, const char *format, ...)
{
    char what[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    const bw_table_request *request = layout->request;
    char message[sizeof layout->error->message];
    bw_text_point_at(message, sizeof message, request->name, request->text,
                     (size_t)(at - request->text), what);
    return bw_fail(layout->error, BW_BAD_INPUT, "%s", message);
}

bool bw_check_quotes(const bw_table_layout *layout, const bw_table_row *row)
{
    return !row->unclosed ||
           bw_fail_in_table(layout, row->unclosed, "row %zu has a quote that is never closed",
                            row->number);
}

int bw_shown_length(const bw_cell *cell)
{
    enum { MOST = 40 };
    size_t length = 0;
    while (length < MOST && length < bw_cell_length(cell) &&
           (unsigned char)cell->start[length] >= ' ')
        length++;
    return bw_text_cut(cell->start, length);
}

/* Whether these rows could as well be one column with decimal commas, as two parted by commas. */
static bool may_be_one_column(const bw_table_row *before)
{
    BW_EACH_ROW_AFTER (row, before, '\n') {
        const bw_cell cell = bw_first_cell(row.start, '\n');
        if (!(bw_classify_cell(&cell, '\n').marks & BW_COMMA))
            return false;
    }
    return true;
}

static bool is_named(const bw_table_layout *l, bw_cell cell)
{
    const char *header = l->request->header;
    if (cell.column == 1 && *cell.start == '#' && *header != '#') /* as NumPy writes a header */
        cell.start += 1 + strspn(cell.start + 1, " ");
    return cell.start <= cell.end && bw_cell_length(&cell) == strlen(header) &&
           (l->ignores_case ? bw_is_spelt(cell.start, strlen(header), header)
                            : !memcmp(cell.start, header, strlen(header)));
}

/* The first column after `after` that has the wanted header; its number is 0 if there is none. */
static bw_cell named_cell(const bw_table_layout *l, const bw_table_row *row, size_t after)
{
    BW_EACH_CELL (cell, row->start, l->separator)
        if (cell.column > after && is_named(l, cell))
            return cell;
    return (bw_cell){0};
}

/* The last row before the numbers, or the first row. */
static bw_table_row likely_header(const bw_table_layout *l, const bw_table_row *top)
{
    bw_table_row likely = bw_next_row(top, l->separator);
    BW_EACH_ROW_AFTER (row, top, l->separator) {
        if (row.unclosed || bw_has_number(&row, l->separator))
            return likely;
        likely = row;
    }
    return bw_next_row(top, l->separator);
}

static bool fail_for_header(const bw_table_layout *l, const bw_table_row *top)
{
    const bw_table_row row = likely_header(l, top);
    const char *wanted = l->request->header;
    char names[200] = "";
    size_t used = 0;
    BW_EACH_CELL (cell, row.start, l->separator) {
        if (used + 50 > sizeof names) {
            snprintf(names + used, sizeof names - used, ", ...");
            break;
        }
        if (bw_cell_length(&cell))
            used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\"",
                                     used ? ", " : "", BW_SHOW(&cell));
    }
    return bw_fail_in_table(l, row.start, "no column has the header \"%.*s\"; row %zu has %s%s",
                            bw_text_cut(wanted, 60), wanted, row.number, names,
                            bw_has_number(&row, l->separator)
                                ? "; a column may also be given by its number, from 1"
                                : "");
}

/* Returns the row at which it stopped, which may have a quote that is never closed. */
static bw_table_row seek_header(bw_table_layout *l, const bw_table_row *top)
{
    BW_EACH_ROW_AFTER (row, top, l->separator) {
        if (row.unclosed)
            return row;
        /* A lone word may be a title, with the true header still to come. */
        if (named_cell(l, &row, 0).column)
            l->header = row;
        if (l->header.number &&
            (l->header.first < l->header.last || bw_has_number(&row, l->separator)))
            return row;
    }
    return *top;
}

/* A column of lists such as 1;2;3 can mislead the guess of the separator, but not the header. */
static void seek_with_commas(bw_table_layout *l, const bw_table_row *top)
{
    bw_table_layout other = *l;
    other.separator = ',';
    seek_header(&other, top);
    /* In "t, s;y, m" the commas are part of the headers. */
    if (other.header.cells > 1 && !bw_first_cell(other.header.start, l->separator).next &&
        bw_next_row(&other.header, ',').cells == other.header.cells && l->separator != '\n')
        *l = other;
}

static bool find_by_header(bw_table_layout *l, const bw_table_row *top)
{
    bw_table_row last = seek_header(l, top);
    if (!l->header.number)
        seek_with_commas(l, top);
    l->ignores_case = !l->header.number;
    if (l->ignores_case)
        last = seek_header(l, top);
    if (!l->header.number)
        return bw_check_quotes(l, &last) && fail_for_header(l, top);
    l->before = l->header;
    l->first = l->last = named_cell(l, &l->header, 0).column;
    const bw_cell twin = named_cell(l, &l->header, l->first);
    if (twin.column)
        return bw_fail_in_table(l, twin.start,
                                "row %zu: columns %zu and %zu have the same header; give the "
                                "column by its number",
                                l->header.number, l->first, twin.column);
    if (l->separator == ',' && l->header.cells == 1 && may_be_one_column(&l->before))
        l->separator = '\n';
    return true;
}

static bool is_like_data(const bw_table_layout *l, const bw_table_row *row)
{
    bool are_all = true;
    BW_EACH_CELL (cell, row->start, l->separator) {
        if (cell.column == l->request->column && bw_cell_length(&cell))
            return bw_is_like_value(&cell);
        are_all &= bw_is_like_value(&cell);
    }
    return are_all;
}

static bool has_comma_of_prose(const bw_table_row *row)
{
    return memmem(row->start, (size_t)(row->next - row->start), ", ", 2) != NULL;
}

/* With no name to look for, the data start at the first row with a number. The row above it is the
 * header, unless it is a title, or may be data with faults: those must not pass in silence. */
static bool guess_header(bw_table_layout *l, const bw_table_row *top)
{
    const char separator = l->separator;
    bw_table_row above = *top, text = *top, data = bw_next_row(top, separator);
    for (; data.number && !bw_has_number(&data, separator); data = bw_next_row(&data, separator)) {
        if (!bw_check_quotes(l, &data))
            return false;
        above = text;
        text = data;
    }
    if (!data.number) {
        l->before = l->header = bw_next_row(top, separator);
        return true;
    }
    l->before = text;
    if (!text.start || (text.first == text.last && data.first < data.last))
        return true;
    if (above.start && above.number + 1 == text.number && above.last == text.last &&
        has_comma_of_prose(&above) == has_comma_of_prose(&text))
        l->before = l->header = above;
    else if (is_like_data(l, &text))
        l->before = above;
    else
        l->header = text;
    return true;
}

/* Rows like "1,5" below a lone word are two columns with a title, or one with a header. */
static bool settle_commas(bw_table_layout *l)
{
    const int mark = l->request->mark;
    const bool is_in_doubt = l->before.start ? l->before.cells == 1 : mark == BW_COMMA;
    if (l->separator != ',' || mark == BW_POINT || !is_in_doubt || !may_be_one_column(&l->before))
        return true;
    const bw_table_row row = bw_next_row(&l->before, ',');
    l->separator = '\n';
    return mark || !row.number ||
           bw_fail_in_table(l, row.start,
                            "row %zu, column 1: these may be two columns, or one with decimal "
                            "commas; " BW_STATE_MARK,
                            row.number);
}

bool bw_find_table_layout(bw_table_layout *l)
{
    const bw_table_request *request = l->request;
    if (!strncmp(request->text, "PK\3\4", 4))
        return bw_fail(l->error, BW_BAD_INPUT, "%.300s: this is a workbook; save its sheet as CSV",
                       request->name);
    bw_table_row top = {.next = request->text};
    l->separator = bw_stated_separator(&top);
    const bool is_stated = l->separator;
    if (!is_stated)
        l->separator = bw_likely_separator(&top);
    if (!bw_next_row(&top, l->separator).number)
        return bw_fail_in_table(l, request->text, "this file has no rows");
    if (request->header ? !find_by_header(l, &top)
                        : !guess_header(l, &top) || (!is_stated && !settle_commas(l)))
        return false;
    const bw_table_row data = bw_next_row(&l->before, l->separator);
    if (!data.number)
        return bw_fail_in_table(l, l->before.start, "there are no numbers below row %zu",
                                l->before.number);
    l->model = l->header.number ? l->header : data;
    if (request->column) {
        l->first = l->last = request->column;
    } else if (!request->header) {
        l->first = data.first < l->model.first ? data.first : l->model.first;
        l->last = l->model.last;
    }
    return true;
}
