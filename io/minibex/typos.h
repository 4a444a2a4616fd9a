/* Typos that people make in any of the text formats, and what to tell them. */
#ifndef BW_TYPOS_H
#define BW_TYPOS_H

#include <stdbool.h>
#include <stddef.h>

#define BW_DECIMAL_COMMA "decimals are written with a point"

/* How many characters must be dropped, added, changed or swapped to turn one name into the other,
 * case aside; or BW_FAR, if that is too many for a typo in names of their length. */
enum { BW_FAR = 3 };
int bw_edit_distance(const char *a, size_t a_length, const char *b, size_t b_length);
/* The nearest of the words, which end with NULL. NULL if none is near, or the name spells one. */
const char *bw_misspelt_word(const char *name, size_t length, const char *const *words);

/* Whether "0,5" stands at this offset, or ends just before it. */
bool bw_is_near_decimal_comma(const char *text, size_t offset);
/* Whether the comma at this offset is that of "0,5", in a list whose next or last comma has a space
 * after it. Such a list reads without an error, but has one member more than was meant. */
bool bw_is_stray_comma(const char *text, size_t offset);
#define BW_STRAY_COMMA "this comma parts two numbers; " BW_DECIMAL_COMMA

/* Says what is wrong with the character at `at`, which starts no token. */
void bw_describe_character(char *what, size_t size, const char *at);

#endif
