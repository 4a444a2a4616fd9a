/* Letters, signs and numerals, as all the text readers take them. */
#ifndef BW_CHARACTERS_H
#define BW_CHARACTERS_H

#include <stdbool.h>
#include <stdint.h>

#include <gmp.h>

/* A token of one character is that character. */
enum {
    BW_END_OF_TEXT,
    BW_NAME = 256,
    BW_NUMBER,
    BW_LESS_EQUAL,
    BW_GREATER_EQUAL,
    BW_NOT_EQUAL,
    BW_IMPLIES
};

static inline bool bw_is_digit(char c) { return c >= '0' && c <= '9'; }
bool bw_is_letter(uint32_t c);
bool bw_is_space(uint32_t c);
int bw_sign_kind(uint32_t c);
const char *bw_past_name(const char *text);

/* Reads the numeral at `text` exactly, and returns its end; or NULL if it passes these limits. */
const char *bw_decimal_value(const char *text, mpq_t value);
#define BW_NUMBER_LIMITS "a number may have at most 5000 digits and an exponent of at most 5000"

#endif
