/* Names and their scopes. */
#include <stdlib.h>
#include <string.h>

#include "io/minibex/reader.h"

static uint32_t *find_word(const bw_reader *r, const char *text, uint32_t length)
{
    uint64_t hash = length;
    for (uint32_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)text[i]) * 0x9e3779b97f4a7c15;
    for (size_t i = hash >> 32;; i++) {
        uint32_t *entry = &r->word_table[i & (r->word_table_size - 1)];
        if (!*entry)
            return entry;
        const bw_word *word = &r->words.at[*entry - 1];
        if (word->length == length && !memcmp(word->text, text, length))
            return entry;
    }
}

uint32_t bw_intern(bw_reader *r, const char *text, uint32_t length)
{
    if (2 * r->words.count >= r->word_table_size) {
        r->word_table_size = r->word_table_size ? 4 * r->word_table_size : 64;
        r->word_table = bw_reader_allocate(r, r->word_table_size * sizeof *r->word_table);
        for (uint32_t i = 0; i < r->words.count; i++)
            *find_word(r, r->words.at[i].text, r->words.at[i].length) = i + 1;
    }
    uint32_t *entry = find_word(r, text, length);
    if (!*entry) {
        if (!BW_PUSH(r->words, (bw_word){text, length, -1, false}))
            bw_refuse_memory(r);
        *entry = (uint32_t)r->words.count;
    }
    return *entry - 1;
}

bool bw_is_visible(const bw_reader *r, size_t index)
{
    const bw_symbol *symbol = &r->symbols.at[index];
    bool is_global = symbol->kind == BW_SYMBOL_CONSTANT || symbol->kind == BW_SYMBOL_FUNCTION;
    return index >= r->frame || (is_global && index < r->function);
}

bw_symbol *bw_find_symbol(bw_reader *r, const bw_token *name)
{
    int32_t index = r->words.at[name->meaning].symbol;
    while (index >= 0 && !bw_is_visible(r, (size_t)index))
        index = r->symbols.at[index].shadowed;
    return index < 0 ? NULL : &r->symbols.at[index];
}

bw_symbol *bw_declare(bw_reader *r, bw_symbol_kind kind, const bw_token *name, bw_value value)
{
    const bw_symbol *old = bw_find_symbol(r, name);
    if (*r->words.at[name->meaning].text == '"' && r->words.at[name->meaning].length == 1)
        bw_refuse(r, name, "a backslash marks a built-in, and cannot start a new name");
    if (old && r->frame && old->kind == BW_SYMBOL_CONSTANT)
        bw_warn(r, name, "this hides the constant '%.*s'", BW_SPELL(r, name));
    else if (old && (r->has_no_places || !old->name->line))
        bw_refuse(r, name, "'%.*s' is already declared", BW_SPELL(r, name));
    else if (old)
        bw_refuse(r, name, "'%.*s' is already declared, on line %u", BW_SPELL(r, name),
                  old->name->line);
    bw_word *word = &r->words.at[name->meaning];
    if (!BW_PUSH(r->symbols,
                 (bw_symbol){kind, name, value, .dialect = r->dialect, .shadowed = word->symbol}))
        bw_refuse_memory(r);
    word->symbol = (int32_t)r->symbols.count - 1;
    return &r->symbols.at[word->symbol];
}

void bw_forget_symbols(bw_reader *r, size_t keep)
{
    while (r->symbols.count > keep) {
        const bw_symbol *symbol = &r->symbols.at[--r->symbols.count];
        r->words.at[symbol->name->meaning].symbol = symbol->shadowed;
    }
}
