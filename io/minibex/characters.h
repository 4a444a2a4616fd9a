/* Letters, signs and numerals, as all the text readers take them. */
#ifndef BW_CHARACTERS_H
#define BW_CHARACTERS_H

#include <stdbool.h>
#include <stdint.h>

#include <gmp.h>

#include "core/model/limits.h"

/* The kind of a token. That of a sign is its character, or BW_PAIR of its two. */
#define BW_PAIR(first, second) ((first) << 8 | (second))
enum {
    BW_END_OF_TEXT,
    BW_NAME = 256,
    BW_NUMBER,
    BW_LESS_EQUAL = BW_PAIR('<', '='),
    BW_GREATER_EQUAL = BW_PAIR('>', '='),
    BW_NOT_EQUAL = BW_PAIR('!', '='),
    BW_EQUALS = BW_PAIR('=', '='),
    BW_TWO_STARS = BW_PAIR('*', '*'),
    BW_IMPLIES = BW_PAIR('=', '>')
};

static inline bool bw_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool bw_is_control(uint32_t c) { return c < ' ' || (c >= 0x7f && c < 0xa0); }
static inline uint32_t bw_lower(uint32_t c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
bool bw_is_letter(uint32_t c);
bool bw_is_space(uint32_t c);
/* Signs pasted from a paper, or typed at full width, mean what their plain forms do. Returns 0 for
 * a character that is no sign of Minibex. */
int bw_sign_kind(uint32_t c);

/* Whether the text is the word, in any case and whatever the locale. */
static inline bool bw_is_spelt(const char *text, size_t length, const char *word)
{
    for (size_t i = 0; i < length; i++)
        if (bw_lower((unsigned char)text[i]) != bw_lower((unsigned char)word[i]))
            return false;
    return !word[length];
}

static inline bool bw_starts_number(const char *at)
{
    return bw_is_digit(at[0]) || (at[0] == '.' && bw_is_digit(at[1]));
}

/* Each gives the end of what starts at `at`. */
const char *bw_past_name(const char *at);
const char *bw_past_digits(const char *at);
const char *bw_past_number(const char *at);
/* Past one blank or comment; `at` itself if none starts there; NULL if it is never closed. */
const char *bw_past_blank(const char *at, const char *line_comment, bool has_block_comments);
#define BW_OPEN_COMMENT "this comment is never closed"

/* Reads the numeral at `text` exactly. Returns false if it passes these limits, which are the
 * arguments of a printf. */
bool bw_decimal_value(const char *text, mpq_t value);
#define BW_NUMBER_LIMITS                                                                \
    "a number may have at most %d digits and an exponent of at most %d", BW_MAX_DIGITS, \
        BW_MAX_DECIMAL_EXPONENT

#endif
