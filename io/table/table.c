/* From the wanted cells to numerals: the decimal mark of each column, and the checks of each row.
 */
#include "io/table/table.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "io/minibex/characters.h"
#include "io/table/layout.h"

/* The decimal marks that the numbers with only one reading have. */
typedef struct {
    uint8_t marks, marks_of_grouped;
} evidence;

typedef struct {
    bw_table_layout layout;
    bw_text_buffer *out;
    evidence *columns; /* the wanted ones */
    int marks_of_file;
} reader;

static void gather_evidence(reader *r)
{
    const bw_table_layout *l = &r->layout;
    BW_EACH_ROW_AFTER (row, &l->before, l->separator) {
        if (row.unclosed)
            return;
        BW_EACH_CELL (cell, row.start, l->separator) {
            const bw_numeral numeral = bw_classify_cell(&cell, l->separator);
            if (numeral.marks == BW_EITHER_MARK)
                continue;
            r->marks_of_file |= numeral.marks;
            if (cell.column >= l->first && cell.column <= l->last) {
                evidence *column = &r->columns[cell.column - l->first];
                column->marks |= (uint8_t)numeral.marks;
                column->marks_of_grouped |= (uint8_t)(numeral.has_groups ? numeral.marks : 0);
            }
        }
    }
}

/* The decimal mark by which to read "1,234" or "1.234", or 0 if nothing tells. It is taken for
 * thousands only where its own column has groups: beside "0.5", it may be a slip of the hand. */
static int settle_doubt(const reader *r, size_t column, int written)
{
    const evidence own = r->columns[column - r->layout.first];
    const char separator = r->layout.separator;
    if (own.marks)
        return own.marks == written || (own.marks != BW_EITHER_MARK && own.marks_of_grouped)
                   ? own.marks
                   : 0;
    const int usual = separator == ';'                        ? BW_COMMA
                      : separator == ',' || separator == '\n' ? BW_POINT
                                                              : 0;
    return (r->marks_of_file ? r->marks_of_file : usual) == written ? written : 0;
}

typedef struct {
    char text[112];
} place;

static place place_of(const bw_table_layout *l, const bw_table_row *row, size_t column)
{
    place p;
    const size_t used =
        (size_t)snprintf(p.text, sizeof p.text, "row %zu, column %zu", row->number, column);
    if (l->header.number)
        BW_EACH_CELL (cell, l->header.start, l->separator)
            if (cell.column == column && bw_cell_length(&cell))
                snprintf(p.text + used, sizeof p.text - used, " (\"%.*s\")", BW_SHOW(&cell));
    return p;
}

static bool fail_for_cell(const bw_table_layout *l, const bw_table_row *row, const bw_cell *cell,
                          bw_numeral numeral)
{
    const place p = place_of(l, row, cell->column);
    if (!bw_cell_length(cell))
        return bw_fail_in_table(l, cell->start, "%s is empty", p.text);
    if (numeral.doubtful)
        return bw_fail_in_table(
            l, cell->start,
            "%s: '%.*s' is ambiguous: it may have decimals or thousands; " BW_STATE_MARK, p.text,
            BW_SHOW(cell));
    const char *advice = numeral.marks ? " with the decimal mark that csv() states"
                         : l->first < l->last && !bw_is_like_value(cell)
                             ? "; to leave a column out, read the others one by one"
                             : "";
    return bw_fail_in_table(l, cell->start, "%s: '%.*s' is not a number%s", p.text, BW_SHOW(cell),
                            advice);
}

static bool is_within_limits(const bw_text_buffer *out, size_t from)
{
    size_t digits = 0, exponent = 0;
    const char *at = out->text.at + from, *end = BW_PAST(out->text);
    for (; at < end && *at != 'e'; at++)
        digits += bw_is_digit(*at);
    for (; at < end && exponent <= BW_MAX_DECIMAL_EXPONENT; at++)
        exponent = bw_is_digit(*at) ? 10 * exponent + (size_t)(*at - '0') : 0;
    return digits <= BW_MAX_DIGITS && exponent <= BW_MAX_DECIMAL_EXPONENT;
}

static bool write_cell(const reader *r, const bw_table_row *row, const bw_cell *cell)
{
    const bw_table_layout *l = &r->layout;
    const bw_numeral numeral = bw_classify_cell(cell, l->separator);
    const int marks = l->request->mark   ? l->request->mark & numeral.marks
                      : numeral.doubtful ? settle_doubt(r, cell->column, numeral.doubtful)
                                         : numeral.marks;
    if (!marks)
        return fail_for_cell(l, row, cell, numeral);
    const size_t from = r->out->text.count;
    bw_write_numeral(r->out, cell, marks == BW_COMMA ? BW_COMMA : BW_POINT);
    if (!r->out->has_failed && !is_within_limits(r->out, from))
        return bw_fail_in_table(l, cell->start,
                                "%s: a number may have at most %d digits and an exponent of at "
                                "most %d",
                                place_of(l, row, cell->column).text, BW_MAX_DIGITS,
                                BW_MAX_DECIMAL_EXPONENT);
    bw_text_buffer_add(r->out, cell->column < l->last ? "," : "\n", 1);
    return true;
}

/* A separator too many or too few moves cells into the wrong columns. Below a header a row may stop
 * early, as some programs leave out the empty cells at its end. */
static bool check_width(const bw_table_layout *l, const bw_table_row *row)
{
    const bw_table_row *model = &l->model;
    const bool wants_all = !l->request->header && !l->request->column;
    const bool is_long = row->last > model->last && (wants_all || row->cells > model->cells),
               is_short = !l->header.number && !wants_all && row->cells < model->last;
    if (!is_long && !is_short && (!wants_all || row->first >= l->first))
        return true;
    return bw_fail_in_table(
        l, row->start, "row %zu has columns %zu to %zu, but row %zu has %zu to %zu%s", row->number,
        row->first, row->last, model->number, model->first, model->last,
        is_long && l->separator == ',' ? "; a cell with a comma in it needs quotes" : "");
}

/* A sum at the foot of a column would pass for one more reading. */
static bool check_is_no_total(const bw_table_layout *l, const bw_table_row *row)
{
    static const char *const words[] = {"total",   "totals", "grand total", "subtotal", "sum",
                                        "average", "mean",   "summe",       "gesamt"};
    BW_EACH_CELL (cell, row->start, l->separator) {
        const size_t length = bw_cell_length(&cell),
                     bare = length - (length && cell.end[-1] == ':');
        for (size_t i = 0; cell.column == row->first && i < BW_COUNT(words); i++)
            if (bw_is_spelt(cell.start, bare, words[i]))
                return bw_fail_in_table(l, cell.start,
                                        "%s: '%.*s' looks like a summary of the rows above; "
                                        "remove the row, or rename it if it is data",
                                        place_of(l, row, cell.column).text, BW_SHOW(&cell));
    }
    return true;
}

static bool write_row(const reader *r, const bw_table_row *row)
{
    const bw_table_layout *l = &r->layout;
    if (!bw_check_quotes(l, row) || !check_width(l, row))
        return false;
    const char *end = row->start;
    BW_EACH_CELL (cell, row->start, l->separator) {
        if (cell.column >= l->first && !write_cell(r, row, &cell))
            return false;
        if (cell.column == l->last)
            return true;
        end = cell.stop;
    }
    return bw_fail_in_table(
        l, end, "%s is missing: the row ends at column %zu",
        place_of(l, row, row->cells < l->first ? l->first : row->cells + 1).text, row->cells);
}

static bool write_rows(const reader *r)
{
    const bw_table_layout *l = &r->layout;
    size_t rows = 0;
    bw_table_row last = {0};
    BW_EACH_ROW_AFTER (row, &l->before, l->separator) {
        if (++rows > BW_MAX_TABLE_ROWS || rows * (l->last - l->first + 1) > BW_MAX_ENTRIES)
            return bw_fail_in_table(l, row.start, "a table may have at most %d rows and %d numbers",
                                    BW_MAX_TABLE_ROWS, BW_MAX_ENTRIES);
        if (!write_row(r, &row))
            return false;
        last = row;
    }
    return rows < 2 || check_is_no_total(l, &last);
}

bool bw_read_table(const bw_table_request *request, bw_text_buffer *out, bool *ignores_case,
                   bw_error *error)
{
    reader r = {.layout = {.request = request, .error = error}, .out = out};
    if (!bw_find_table_layout(&r.layout))
        return false;
    if (!(r.columns = calloc(r.layout.last - r.layout.first + 1, sizeof *r.columns)))
        return bw_fail_memory(error);
    *ignores_case = r.layout.ignores_case;
    if (!request->mark)
        gather_evidence(&r);
    const bool ok = write_rows(&r);
    free(r.columns);
    return ok;
}
