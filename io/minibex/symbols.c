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

static bool is_visible(const bw_reader *r, size_t index)
{
    const bw_symbol *symbol = &r->symbols.at[index];
    bool is_global = symbol->kind == BW_SYMBOL_CONSTANT || symbol->kind == BW_SYMBOL_FUNCTION;
    return index >= r->frame || (is_global && symbol->name < r->function_start);
}

bw_symbol *bw_find_symbol(bw_reader *r, const bw_token *name)
{
    int32_t index = r->words.at[name->meaning].symbol;
    while (index >= 0 && !is_visible(r, (size_t)index))
        index = r->symbols.at[index].shadowed;
    return index < 0 ? NULL : &r->symbols.at[index];
}

bw_symbol *bw_declare(bw_reader *r, bw_symbol_kind kind, const bw_token *name, bw_value value)
{
    const bw_symbol *old = bw_find_symbol(r, name);
    if (old && r->function_start && old->kind == BW_SYMBOL_CONSTANT)
        bw_warn(r, name, "this hides the constant '%.*s'", BW_SPELL(r, name));
    else if (old)
        bw_refuse(r, name, "'%.*s' is already declared, on line %u", BW_SPELL(r, name),
                  old->name->line);
    bw_word *word = &r->words.at[name->meaning];
    if (!BW_PUSH(r->symbols, (bw_symbol){kind, name, value, .shadowed = word->symbol}))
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

/* Equal but for case, or for one character dropped, added, changed or swapped with the next. */
static bool is_near(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t longer = a_length > b_length ? a_length : b_length;
    for (; a_length && b_length && (*a | 0x20) == (*b | 0x20); a++, b++, a_length--, b_length--) {
    }
    for (; a_length && b_length && (a[a_length - 1] | 0x20) == (b[b_length - 1] | 0x20);
         a_length--, b_length--) {
    }
    bool is_swap = a_length == 2 && b_length == 2 && a[0] == b[1] && a[1] == b[0];
    return a_length + b_length == 0 ||
           (longer > 2 && (is_swap || (a_length <= 1 && b_length <= 1)));
}

void bw_refuse_unknown(bw_reader *r, const bw_token *name)
{
    const bw_word *word = &r->words.at[name->meaning];
    if (word->symbol >= 0)
        bw_refuse(
            r, name,
            "a function sees only its parameters, constants and earlier functions, not '%.*s'",
            BW_SPELL(r, name));
    const char *near = bw_is_word(r, name, "log") ? "ln" : NULL;
    size_t length = near ? strlen(near) : 0;
    for (size_t i = r->symbols.count; !near && i-- > 0;) {
        const bw_word *known = &r->words.at[r->symbols.at[i].name->meaning];
        length = known->length;
        if (is_visible(r, i) && is_near(word->text, word->length, known->text, length))
            near = known->text;
    }
    for (int op = 0; !near && name[1].kind == '(' && op < BW_OP_COUNT; op++) {
        length = strlen(bw_ops[op].name);
        if (bw_ops[op].is_function && is_near(word->text, word->length, bw_ops[op].name, length))
            near = bw_ops[op].name;
    }
    if (near)
        bw_refuse(r, name, "unknown name '%.*s'; did you mean '%.*s'?", BW_SPELL(r, name),
                  (int)length, near);
    bw_refuse(r, name, "unknown name '%.*s'", BW_SPELL(r, name));
}
