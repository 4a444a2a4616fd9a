/* Text to lexemes, which are only cut apart here. */
#include <string.h>

#include "io/dialect/translator.h"
#include "io/minibex/characters.h"
#include "io/text.h"

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

static const char *past_digits(const char *at) { return at + strspn(at, "0123456789"); }

static const char *past_number(const char *at)
{
    at = past_digits(at);
    at = *at == '.' ? past_digits(at + 1) : at;
    if ((*at | 0x20) != 'e' || !at[1])
        return at;
    const char *digits = at + 1;
    const int sign = bw_sign_kind(bw_text_next(&digits));
    digits = sign == '+' || sign == '-' ? digits : at + 1;
    return bw_is_digit(*digits) ? past_digits(digits) : at;
}

static const char *plain_sign(int kind)
{
    switch (kind) {
    case '-': return "-";
    case '*': return "*";
    case BW_LESS_EQUAL: return "<=";
    case BW_GREATER_EQUAL: return ">=";
    case BW_NOT_EQUAL: return "!=";
    default: return NULL;
    }
}

static const char *read_lexeme(bw_translator *t, bw_lexeme *lexeme, const char *at)
{
    const char *end = at;
    const uint32_t c = bw_text_next(&end);
    lexeme->kind = BW_LEXEME_SIGN;
    if (bw_is_letter(c)) {
        lexeme->kind = BW_LEXEME_NAME;
        end = bw_past_name(at);
    } else if (bw_is_digit(*at) || (c == '.' && bw_is_digit(*end))) {
        lexeme->kind = BW_LEXEME_NUMBER;
        end = past_number(at);
    } else if (c < ' ' || (c >= 0x7f && c < 0xa0)) {
        bw_reject(t, lexeme, "a control character stands here; is this a text file?");
    }
    for (const char *const *sign = t->dialect->long_signs; *sign; sign++)
        end = starts_with(at, *sign) ? at + 2 : end;
    const char *plain = c >= 0x80 ? plain_sign(bw_sign_kind(c)) : NULL;
    lexeme->text = plain ? plain : at;
    lexeme->length = (uint32_t)(plain ? strlen(plain) : (size_t)(end - at));
    return end;
}

/* Returns `at` itself if no blank or comment starts there. */
static const char *skip_blank(bw_translator *t, const bw_lexeme *place, const char *at)
{
    if (starts_with(at, t->dialect->line_comment))
        return at + strcspn(at, "\n");
    if (t->dialect->has_block_comments && starts_with(at, "/*")) {
        const char *end = strstr(at + 2, "*/");
        if (!end)
            bw_reject(t, place, "this comment is never closed");
        return end + 2;
    }
    const char *after = at;
    return bw_is_space(bw_text_next(&after)) ? after : at;
}

void bw_scan(bw_translator *t)
{
    bw_lexeme last = {.text = "", .line = 1};
    uint32_t line = 1;
    for (const char *at = t->text; *at;) {
        bw_lexeme lexeme = {.offset = (uint32_t)(at - t->text), .line = line};
        const char *end = skip_blank(t, &lexeme, at);
        if (end == at) {
            end = read_lexeme(t, &lexeme, at);
            if (!BW_PUSH(t->lexemes, lexeme))
                bw_reject_memory(t);
            last.offset = (uint32_t)(end - t->text);
            last.line = line;
        }
        for (; at < end; at++)
            line += *at == '\n';
    }
    if (!BW_PUSH(t->lexemes, last))
        bw_reject_memory(t);
    t->next = t->lexemes.at;
}
