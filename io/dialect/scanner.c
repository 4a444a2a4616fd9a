/* Text to lexemes, which are only cut apart here. */
#include <string.h>

#include "io/dialect/translator.h"
#include "io/minibex/characters.h"
#include "io/minibex/typos.h"
#include "io/text.h"

/* Of a sign pasted from a paper, or NULL. */
static const char *plain_form(uint32_t c, uint32_t *length)
{
    static const char *const pairs[] = {"<=", ">=", "!=", "=>"};
    _Static_assert(BW_IMPLIES == BW_LESS_EQUAL + 3, "the pairs are in the order of their kinds");
    const int kind = bw_sign_kind(c);
    *length = kind >= BW_LESS_EQUAL ? 2 : 1;
    return !kind                   ? NULL
           : kind >= BW_LESS_EQUAL ? pairs[kind - BW_LESS_EQUAL]
                                   : strchr(BW_SIGNS, kind);
}

static const char *read_lexeme(bw_translator *t, bw_lexeme *lexeme, const char *at)
{
    const char *end = at;
    const uint32_t c = bw_text_next(&end);
    lexeme->kind = BW_LEXEME_SIGN;
    if (bw_is_letter(c)) {
        lexeme->kind = BW_LEXEME_NAME;
        end = bw_past_name(at);
    } else if (bw_starts_number(at)) {
        lexeme->kind = BW_LEXEME_NUMBER;
        end = bw_past_number(at);
    } else if (c >= 0x80 && (lexeme->text = plain_form(c, &lexeme->length))) {
        return end;
    } else if (c >= 0x80 || bw_is_control(c)) {
        char what[200];
        bw_describe_character(what, sizeof what, at);
        bw_reject(t, lexeme, "%s", what);
    }
    for (const char *const *sign = t->dialect->long_signs; *sign; sign++)
        end = at[0] == (*sign)[0] && at[1] == (*sign)[1] ? at + 2 : end;
    lexeme->text = at;
    lexeme->length = (uint32_t)(end - at);
    return end;
}

static void add_lexeme(bw_translator *t, bw_lexeme lexeme)
{
    if (t->lexemes.count > BW_MAX_DIALECT_TOKENS)
        bw_reject(t, &lexeme, "a model may have at most %d tokens", BW_MAX_DIALECT_TOKENS);
    if (!BW_PUSH(t->lexemes, lexeme))
        bw_reject_memory(t);
}

/* "name =", "name(a, b) =", or the declaration of a variable. */
static bool is_defined_here(const bw_lexeme *name)
{
    const bw_lexeme *at = name + 1;
    if (bw_spells(at, "(")) {
        do
            at++;
        while (at->kind == BW_LEXEME_NAME || bw_spells(at, ","));
        return bw_spells(at, ")") && bw_spells(at + 1, "=");
    }
    return bw_spells(at, "=") || at->kind == BW_LEXEME_NAME;
}

static bool defines_builtin_in_other_case(const bw_translator *t)
{
    static const char *const words[] = {"inf", "log", "sgn", "table", "piecewise"};
    for (const bw_lexeme *at = t->lexemes.at; at->kind != BW_LEXEME_END; at++)
        for (size_t i = 0; at->kind == BW_LEXEME_NAME && i < BW_COUNT(words); i++)
            if (bw_spells(at, words[i]) && memcmp(at->text, words[i], at->length) != 0 &&
                is_defined_here(at))
                return true;
    return false;
}

void bw_scan(bw_translator *t)
{
    bw_lexeme last = {.text = "", .line = 1};
    uint32_t line = 1;
    for (const char *at = t->text; *at;) {
        bw_lexeme lexeme = {.offset = (uint32_t)(at - t->text), .line = line};
        const char *end =
            bw_past_blank(at, t->dialect->line_comment, t->dialect->has_block_comments);
        if (!end)
            bw_reject(t, &lexeme, BW_OPEN_COMMENT);
        if (end == at) {
            end = read_lexeme(t, &lexeme, at);
            add_lexeme(t, lexeme);
            last.offset = (uint32_t)(end - t->text);
            last.line = line;
        }
        for (; at < end; at++)
            line += *at == '\n';
    }
    add_lexeme(t, last);
    t->keeps_case = defines_builtin_in_other_case(t);
    t->next = t->lexemes.at;
}
