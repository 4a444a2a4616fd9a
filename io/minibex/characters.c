#include "io/minibex/characters.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/array.h"
#include "io/text.h"

bool bw_is_letter(uint32_t c)
{
    bool is_accented = c >= 0xc0 && c < 0x2000 && c != 0xd7 && c != 0xf7;
    bool is_subscript = c >= 0x2080 && c < 0x20a0, is_asian = c >= 0x3040 && c < 0xd800;
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c == 0xb5 || is_accented ||
           is_subscript || is_asian || c == u'∞' || c == u'ℓ' || c == 0x2126 /* the ohm sign */;
}

/* With the marks of direction and of word breaks, which take no room. */
bool bw_is_space(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xa0 ||
           (c >= 0x2000 && c <= 0x200f) || (c >= 0x2028 && c <= 0x202f) || c == 0x205f ||
           c == 0x2060 || c == 0x3000;
}

int bw_sign_kind(uint32_t c)
{
    static const struct {
        uint16_t forms[8];
        int kind;
    } pasted[] = {{u"−‐‑‒–—", '-'},     {u"×·⋅∙∗⨯✕", '*'},       {u"÷∕⁄", '/'},
                  {u"’′", '\''},        {u"≤≦⩽", BW_LESS_EQUAL}, {u"≥≧⩾", BW_GREATER_EQUAL},
                  {u"≠", BW_NOT_EQUAL}, {u"⇒⟹", BW_IMPLIES}};
    c = c >= u'！' && c <= u'～' ? c - u'！' + '!' : c;
    if (c < 0x80)
        return c && strchr("+-*/%^'()[]{},;:<>=", (int)c) ? (int)c : 0;
    for (size_t i = 0; i < BW_COUNT(pasted); i++)
        for (const uint16_t *form = pasted[i].forms; *form; form++)
            if (*form == c)
                return pasted[i].kind;
    return 0;
}

const char *bw_past_name(const char *at)
{
    for (const char *after = at; *at && (bw_is_letter(bw_text_next(&after)) || bw_is_digit(*at));)
        at = after;
    return at;
}

const char *bw_past_digits(const char *at)
{
    while (bw_is_digit(*at))
        at++;
    return at;
}

const char *bw_past_blank(const char *at, const char *line_comment, bool has_block_comments)
{
    if (*at == *line_comment && !strncmp(at, line_comment, strlen(line_comment)))
        return strchrnul(at, '\n');
    if (has_block_comments && at[0] == '/' && at[1] == '*') {
        for (at += 2; *at; at++)
            if (at[0] == '*' && at[1] == '/')
                return at + 2;
        return NULL;
    }
    const char *after = at;
    return bw_is_space(bw_text_next(&after)) ? after : at;
}

/* Returns `at` itself if no exponent starts there. */
static const char *read_exponent(const char *at, long *exponent)
{
    if ((*at | 0x20) != 'e' || !at[1])
        return at;
    const char *digits = at + 1;
    const int sign = bw_sign_kind(bw_text_next(&digits));
    digits = sign == '+' || sign == '-' ? digits : at + 1;
    if (bw_is_digit(*digits))
        for (at = digits; bw_is_digit(*at); at++)
            *exponent =
                *exponent > BW_MAX_DECIMAL_EXPONENT ? *exponent : *exponent * 10 + (*at - '0');
    *exponent = sign == '-' ? -*exponent : *exponent;
    return at;
}

const char *bw_past_number(const char *at)
{
    at = bw_past_digits(at);
    return read_exponent(*at == '.' ? bw_past_digits(at + 1) : at, &(long){0});
}

bool bw_decimal_value(const char *text, mpq_t value)
{
    const size_t whole = (size_t)(bw_past_digits(text) - text);
    const char *after_point = text + whole + (text[whole] == '.');
    const size_t decimals = (size_t)(bw_past_digits(after_point) - after_point);
    long exponent = 0;
    read_exponent(after_point + decimals, &exponent);
    if (labs(exponent) > BW_MAX_DECIMAL_EXPONENT || whole + decimals > BW_MAX_DIGITS)
        return false;
    char digits[BW_MAX_DIGITS + 1];
    *(char *)mempcpy(mempcpy(digits, text, whole), after_point, decimals) = '\0';
    exponent -= (long)decimals;
    mpz_set_str(mpq_numref(value), digits, 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    return true;
}
