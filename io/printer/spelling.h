/* Names and numbers in Minibex, spelt so that the reader gets exactly them. */
#ifndef BW_SPELLING_H
#define BW_SPELLING_H

#include "core/model/graph.h"
#include "io/text_buffer.h"

/* Strings by their number. A failure is remembered in `text`. Starts from zeros. */
typedef struct {
    bw_text_buffer text;
    bw_indices starts;
} bw_words;

void bw_begin_word(bw_words *words); /* what is added to the text from now on is the next word */
void bw_end_word(bw_words *words);
static inline const char *bw_word_at(const bw_words *words, size_t i)
{
    return words->text.text.at + words->starts.at[i];
}
void bw_words_free(bw_words *words);

/* For a text that goes into another. */
static inline void bw_take_failure(bw_text_buffer *whole, const bw_text_buffer *piece)
{
    whole->has_failed |= piece->has_failed;
    whole->is_too_long |= piece->is_too_long;
}

/* In quotes if it needs them. */
void bw_spell_name(bw_text_buffer *text, const char *name);
/* Appends a word for each name. A name that is longer than `longest`,
 * or repeats an earlier one, is cut to fit and gets "~" and its index. An empty one stays empty. */
void bw_spell_names(bw_words *spelt, const bw_words *names, size_t longest);

/* A rational exactly, and any other constant as the interval of doubles around it. */
void bw_spell_constant(bw_text_buffer *text, const bw_constant *constant);
/* "[a, b]", with short numbers that the reader rounds outward to just these bounds. */
void bw_spell_domain(bw_text_buffer *text, bw_interval x);
/* The domain of a quantifier, which the reader rounds outward and inward to just these. */
void bw_spell_bound_domain(bw_text_buffer *text, bw_interval outer, bw_interval inner);
/* A constant that reads back with exactly this range. */
void bw_spell_enclosure(bw_text_buffer *text, bw_interval x);

#endif
