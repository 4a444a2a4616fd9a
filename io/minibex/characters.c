#include "io/minibex/characters.h"

#include <stdlib.h>
#include <string.h>

#include "io/text.h"

bool bw_is_letter(uint32_t c)
{
    bool is_accented = c >= 0xc0 && c < 0x2000 && c != 0xd7 && c != 0xf7;
    bool is_subscript = c >= 0x2080 && c < 0x20a0, is_asian = c >= 0x3040 && c < 0xd800;
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c == 0xb5 || is_accented ||
           is_subscript || is_asian;
}

bool bw_is_space(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || (c >= 0x2000 && c <= 0x200b) ||
           c == 0x202f || c == 0x3000;
}

/* Signs pasted from a paper mean what their plain forms do. Returns 0 for no token. */
int bw_sign_kind(uint32_t c)
{
    switch (c) {
    case 0x2212:
    case 0x2010:
    case 0x2011:
    case 0x2013: return '-';
    case 0xd7:
    case 0xb7:
    case 0x22c5: return '*';
    case 0x2019: return '\'';
    case 0x2264:
    case 0x2a7d: return BW_LESS_EQUAL;
    case 0x2265:
    case 0x2a7e: return BW_GREATER_EQUAL;
    case 0x2260: return BW_NOT_EQUAL;
    default: return c < 0x80 && strchr("+-*/^'()[]{},;:<>=", (int)c) ? (int)c : 0;
    }
}

const char *bw_past_name(const char *text)
{
    for (const char *after = text;
         *text && (bw_is_letter(bw_text_next(&after)) || bw_is_digit(*text));)
        text = after;
    return text;
}

enum { MAX_EXPONENT = 5000, MAX_DIGITS = 5000 };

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
            *exponent = *exponent > MAX_EXPONENT ? *exponent : *exponent * 10 + (*at - '0');
    *exponent = sign == '-' ? -*exponent : *exponent;
    return at;
}

const char *bw_decimal_value(const char *text, mpq_t value)
{
    const size_t whole = strspn(text, "0123456789");
    const char *after_point = text + whole + (text[whole] == '.');
    const size_t decimals = strspn(after_point, "0123456789");
    long exponent = 0;
    const char *end = read_exponent(after_point + decimals, &exponent);
    if (labs(exponent) > MAX_EXPONENT || whole + decimals > MAX_DIGITS)
        return NULL;
    char digits[MAX_DIGITS + 1];
    *(char *)mempcpy(mempcpy(digits, text, whole), after_point, decimals) = '\0';
    exponent -= (long)decimals;
    mpz_set_str(mpq_numref(value), digits, 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    return end;
}
