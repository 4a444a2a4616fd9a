#include "io/table/numerals.h"

#include <string.h>

#include "io/minibex/characters.h"

static char character_of(int mark) { return mark == BW_POINT ? '.' : ','; }

static const char *past_sign(const char *at, const char *end)
{
    const char *after = at;
    const int sign = at < end ? bw_sign_kind(bw_text_next(&after)) : 0;
    return sign == '+' || sign == '-' ? after : at;
}

static const char *past_digits(const char *at, const char *end)
{
    while (at < end && bw_is_digit(*at))
        at++;
    return at;
}

static bool may_group(uint32_t c, int mark, char separator)
{
    return c == (uint32_t)character_of(BW_EITHER_MARK - mark) || c == '\'' || c == u'’' ||
           c == 0xa0 || c == 0x2009 || c == 0x202f || (c == ' ' && separator != '\n');
}

/* Past the groups of three digits at `at`, which all follow the same sign. */
static const char *past_groups(const char *at, const char *end, int mark, char separator)
{
    for (uint32_t first = 0; at < end;) {
        const char *digits = at;
        const uint32_t sign = bw_text_next(&digits);
        first = first ? first : sign;
        if (sign != first || !may_group(sign, mark, separator) ||
            past_digits(digits, end) != digits + 3)
            break;
        at = digits + 3;
    }
    return at;
}

static bool is_number(const bw_cell *cell, int mark, char separator, bool *has_groups)
{
    const char *end = cell->end, *start = past_sign(cell->start, end),
               *lead = past_digits(start, end),
               *whole = lead > start && lead - start <= 3 && *start != '0'
                            ? past_groups(lead, end, mark, separator)
                            : lead,
               *at = whole;
    if (at < end && *at == character_of(mark))
        at = past_digits(at + 1, end);
    if (whole == start && at <= whole + 1)
        return false;
    if (at == whole + 1 && mark == BW_COMMA) /* "1," is a cell that was cut at the wrong sign */
        return false;
    if (at < end && (*at | 0x20) == 'e' && whole == lead) {
        const char *exponent = past_sign(at + 1, end), *past = past_digits(exponent, end);
        at = past > exponent ? past : at;
    }
    *has_groups |= at == end && whole > lead;
    return at == end;
}

bw_numeral bw_classify_cell(const bw_cell *cell, char separator)
{
    bw_numeral numeral = {0};
    for (int mark = BW_POINT; mark <= BW_COMMA; mark++)
        numeral.marks |= is_number(cell, mark, separator, &numeral.has_groups) ? mark : 0;
    for (int mark = BW_POINT; numeral.marks == BW_EITHER_MARK && mark <= BW_COMMA; mark++)
        if (memchr(cell->start, character_of(mark), bw_cell_length(cell)))
            numeral.doubtful = mark;
    return numeral;
}

void bw_write_numeral(bw_text_buffer *out, const bw_cell *cell, int mark)
{
    for (const char *at = cell->start; at < cell->end;) {
        const char *digits = at;
        at = past_digits(at, cell->end);
        bw_text_buffer_add(out, digits, (size_t)(at - digits));
        const uint32_t c = at < cell->end ? bw_text_next(&at) : 0;
        if (c == (uint32_t)character_of(mark))
            bw_text_buffer_add(out, ".", 1);
        else if (bw_lower(c) == 'e')
            bw_text_buffer_add(out, "e", 1);
        else if (bw_sign_kind(c) == '-')
            bw_text_buffer_add(out, "-", 1);
    }
}

bool bw_is_like_value(const bw_cell *cell)
{
    static const char *const gaps[] = {"",     "?",   "na",       "n/a",  "nan",    "null",
                                       "none", "inf", "infinity", "#n/a", "missing"};
    bw_cell bare = *cell;
    bare.start = past_sign(cell->start, cell->end);
    for (size_t i = 0; i < BW_COUNT(gaps); i++)
        if (bw_is_spelt(bare.start, bw_cell_length(&bare), gaps[i]))
            return true;
    return bw_is_digit(*bare.start) || (*bare.start == '#' && bare.end[-1] == '!') ||
           (strchr(".<>~$(", *bare.start) && bw_is_digit(bare.start[1]));
}

bool bw_has_number(const bw_table_row *row, char separator)
{
    BW_EACH_CELL (cell, row->start, separator)
        if (bw_classify_cell(&cell, separator).marks)
            return true;
    return false;
}
