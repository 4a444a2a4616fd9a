#include "io/minibex/typos.h"

#include <stdio.h>
#include <string.h>

#include "core/base/array.h"
#include "io/minibex/characters.h"
#include "io/text.h"

enum { LONGEST_NAME = 64 };

/* Returns whether it fits. The result is in lower case, and ends with zeros. */
static bool spell_out(uint32_t letters[LONGEST_NAME + 2], const char *name, size_t length,
                      size_t *count)
{
    const char *end = name + length;
    for (*count = 0; name < end && *count < LONGEST_NAME;)
        letters[(*count)++] = bw_lower(bw_text_next(&name));
    letters[*count] = letters[*count + 1] = 0;
    return name == end;
}

static bool is_within(const uint32_t *a, const uint32_t *b, int edits)
{
    for (; *a && *a == *b; a++, b++) {
    }
    if (*a == *b || !edits)
        return *a == *b;
    return (*a && is_within(a + 1, b, edits - 1)) || (*b && is_within(a, b + 1, edits - 1)) ||
           (*a && *b && is_within(a + 1, b + 1, edits - 1)) ||
           (*a && *b && a[0] == b[1] && a[1] == b[0] && is_within(a + 2, b + 2, edits - 1));
}

int bw_edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint32_t x[LONGEST_NAME + 2], y[LONGEST_NAME + 2];
    size_t x_count, y_count;
    if (!spell_out(x, a, a_length, &x_count) || !spell_out(y, b, b_length, &y_count))
        return BW_FAR;
    const size_t longer = x_count > y_count ? x_count : y_count;
    for (int edits = 0; edits <= (longer > 2) + (longer > 6); edits++)
        if (is_within(x, y, edits))
            return edits;
    return BW_FAR;
}

const char *bw_misspelt_word(const char *name, size_t length, const char *const *words)
{
    const char *nearest = NULL;
    for (int fewest = BW_FAR; *words; words++) {
        const int edits = bw_edit_distance(name, length, *words, strlen(*words));
        if (edits < fewest) {
            fewest = edits;
            nearest = edits ? *words : NULL;
        }
    }
    return nearest;
}

/* The start of the whole number that ends at `end`; or NULL, as in "x1" and "0.5". */
static const char *whole_number_before(const char *text, const char *end)
{
    const char *start = end;
    while (start > text && bw_is_digit(start[-1]))
        start--;
    const bool is_tail =
        start > text && (start[-1] == '.' || bw_is_letter((unsigned char)start[-1]));
    return start < end && !is_tail ? start : NULL;
}

static bool is_decimal_comma(const char *text, const char *at)
{
    return *at == ',' && bw_is_digit(at[1]) && whole_number_before(text, at) &&
           *bw_past_digits(at + 1) != '.';
}

bool bw_is_near_decimal_comma(const char *text, size_t offset)
{
    const char *at = text + offset;
    if (is_decimal_comma(text, at))
        return true;
    while (at > text && at[-1] == ' ')
        at--;
    while (at > text && bw_is_digit(at[-1]))
        at--;
    return at > text && is_decimal_comma(text, at - 1);
}

bool bw_is_stray_comma(const char *text, size_t offset)
{
    const char *comma = text + offset;
    if (!is_decimal_comma(text, comma))
        return false;
    const char *before = whole_number_before(text, comma), *after = bw_past_digits(comma + 1);
    before -= before > text && before[-1] == '-';
    const bool is_in_tight_list =
        (before > text && before[-1] == ',') || (after[0] == ',' && after[1] > ' ');
    return !is_in_tight_list &&
           (!strncmp(after, ", ", 2) || (before - text >= 2 && !strncmp(before - 2, ", ", 2)));
}

static const char *advice_on(uint32_t c, const char *at, size_t length)
{
    static const char *const signs[][2] = {
        {"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "a power is written with '^', as in x^2"},
        {"√", "a root is written sqrt(x)"},
        {"∈", "it is written 'in'"},
        {"¼½¾", "a fraction is written with '/'"},
        {"°", "angles are in radians"},
        {"±", "write an interval, or two constraints"},
        {"“”„", "a name is quoted with plain double quotes"},
        {"&∧", "constraints are joined by 'and'"},
        {"|∨", "constraints are joined by 'or', and an absolute value is abs(x)"},
        {"!~¬", "a constraint is denied by 'not', and 'differs' is written '!='"},
        {"\u00ad\u2061\u2062\u2063", "it is invisible, so type this part again"}};
    for (size_t i = 0; i < BW_COUNT(signs); i++)
        if (memmem(signs[i][0], strlen(signs[i][0]), at, length))
            return signs[i][1];
    return c >= 0x1d400 && c < 0x1d800 ? "it is a styled letter, so type the plain one" : NULL;
}

void bw_describe_character(char *what, size_t size, const char *at)
{
    const char *after = at;
    const uint32_t c = bw_text_next(&after);
    const char *advice = advice_on(c, at, (size_t)(after - at));
    char code[16] = "";
    if (c >= 0x80)
        snprintf(code, sizeof code, " (U+%04X)", c);
    if (bw_is_control(c))
        snprintf(what, size, "a control character stands here; is this a text file?");
    else
        snprintf(what, size, "unexpected character '%.*s'%s%s%s", (int)(after - at), at, code,
                 advice ? "; " : "", advice ? advice : "");
}
