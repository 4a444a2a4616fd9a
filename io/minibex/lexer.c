/* Text to tokens. Numbers become exact constants here. */
#include <stdlib.h>
#include <string.h>

#include "io/minibex/reader.h"
#include "io/text.h"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_letter(uint32_t c)
{
    bool is_accented = c >= 0xc0 && c < 0x2000 && c != 0xd7 && c != 0xf7;
    bool is_subscript = c >= 0x2080 && c < 0x20a0, is_asian = c >= 0x3040 && c < 0xd800;
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c == 0xb5 || is_accented ||
           is_subscript || is_asian;
}

static bool is_space(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || (c >= 0x2000 && c <= 0x200b) ||
           c == 0x202f || c == 0x3000;
}

/* Signs pasted from a paper mean what their plain forms do. Returns 0 for no token. */
static int sign_kind(uint32_t c)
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

static bw_node_id exact_decimal(bw_reader *r, const char *text, const char *end, long exponent)
{
    char *digits = malloc((size_t)(end - text) + 1), *out = digits;
    if (!digits)
        bw_refuse_memory(r);
    for (; text < end; text++)
        if (*text == '.')
            exponent -= end - text - 1;
        else
            *out++ = *text;
    *out = '\0';
    mpq_t value;
    mpq_init(value);
    mpz_set_str(mpq_numref(value), digits, 10);
    free(digits);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    bw_node_id id = bw_graph_rational(r->graph, value);
    mpq_clear(value);
    return id;
}

static const char *read_decimal(bw_reader *r, bw_token *token, const char *start)
{
    enum { MAX_EXPONENT = 5000, MAX_DIGITS = 5000, EXACT_DIGITS = 15 };
    const char *at = start;
    double whole = 0;
    for (; is_digit(*at); at++)
        whole = whole * 10 + (*at - '0');
    if (*at != '.' && (*at | 0x20) != 'e' && at - start <= EXACT_DIGITS) {
        token->meaning = bw_graph_number(r->graph, whole);
        return at;
    }
    for (at += *at == '.'; is_digit(*at);)
        at++;
    const char *end_of_digits = at;
    long exponent = 0;
    if ((*at | 0x20) == 'e') {
        const char *after_sign = at + 1, *digits = after_sign;
        uint32_t sign = *after_sign ? bw_text_next(&after_sign) : 0;
        bool is_negative = sign && sign_kind(sign) == '-';
        if (is_negative || sign == '+')
            digits = after_sign;
        if (is_digit(*digits))
            for (at = digits; is_digit(*at); at++)
                exponent = exponent > MAX_EXPONENT ? exponent : exponent * 10 + (*at - '0');
        exponent = is_negative ? -exponent : exponent;
    }
    if (labs(exponent) > MAX_EXPONENT || end_of_digits - start > MAX_DIGITS)
        bw_refuse(r, token, "a number may have at most %d digits and an exponent of at most %d",
                  MAX_DIGITS, MAX_EXPONENT);
    token->meaning = exact_decimal(r, start, end_of_digits, exponent);
    return at;
}

/* "#3ff0000000000000" is the double with those bits. */
static const char *read_bits(bw_reader *r, bw_token *token, const char *start)
{
    size_t count = strspn(start + 1, "0123456789abcdefABCDEF");
    uint64_t bits = strtoull(start + 1, NULL, 16);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (count == 0 || count > 16 || !isfinite(value))
        bw_refuse(r, token,
                  "'#' must be followed by the bits of a finite double; comments start with //");
    token->meaning = bw_graph_number(r->graph, value);
    return start + 1 + count;
}

static const char *read_name(bw_reader *r, bw_token *token, const char *start)
{
    const char *end = start, *after = start;
    while (*end && (is_letter(bw_text_next(&after)) || is_digit(*end)))
        end = after;
    token->meaning = bw_intern(r, start, (uint32_t)(end - start));
    return end;
}

/* A name in double quotes may hold any signs, and is never a keyword. */
static const char *read_quoted_name(bw_reader *r, bw_token *token, const char *quote)
{
    const char *start = quote + 1, *end = start;
    while ((unsigned char)*end >= ' ' && *end != '"' && *end != 0x7f)
        end++;
    if (*end != '"' || end == start)
        bw_refuse(r, token, "a name in quotes must end on its line, and hold a character or more");
    token->kind = BW_NAME;
    token->meaning = bw_intern(r, start, (uint32_t)(end - start));
    return end + 1;
}

static const char *read_token(bw_reader *r, bw_token *token, const char *at)
{
    static const struct {
        char text[3];
        int kind;
    } pairs[] = {
        {"<=", BW_LESS_EQUAL}, {">=", BW_GREATER_EQUAL}, {"!=", BW_NOT_EQUAL}, {"=>", BW_IMPLIES}};
    const char *after = at;
    uint32_t c = bw_text_next(&after);
    token->kind = is_letter(c) ? BW_NAME : BW_NUMBER;
    if (is_letter(c))
        return read_name(r, token, at);
    if (is_digit(*at) || (c == '.' && is_digit(*after)))
        return read_decimal(r, token, at);
    if (c == '"')
        return read_quoted_name(r, token, at);
    if (c == '#')
        return read_bits(r, token, at);
    for (size_t i = 0; i < BW_COUNT(pairs); i++)
        if (at[0] == pairs[i].text[0] && at[1] == pairs[i].text[1]) {
            token->kind = pairs[i].kind;
            return at + 2;
        }
    token->kind = sign_kind(c);
    if (!token->kind && (c < ' ' || (c >= 0x7f && c < 0xa0)))
        bw_refuse(r, token, "a control character stands here; is this a text file?");
    if (!token->kind)
        bw_refuse(r, token, "unexpected character '%.*s'", (int)(after - at), at);
    return after;
}

/* Returns `at` itself if no blank or comment starts there. */
static const char *skip_blank(bw_reader *r, const bw_token *place, const char *at)
{
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\n");
    if (at[0] == '/' && at[1] == '*') {
        const char *end = strstr(at + 2, "*/");
        if (!end)
            bw_refuse(r, place, "this comment is never closed");
        return end + 2;
    }
    const char *after = at;
    return is_space(bw_text_next(&after)) ? after : at;
}

void bw_tokenize(bw_reader *r)
{
    const char *text = r->model->source;
    bw_token last = {.line = 1};
    uint32_t line = 1;
    for (const char *at = text; *at;) {
        bw_token token = {.offset = (uint32_t)(at - text), .line = line};
        const char *end = skip_blank(r, &token, at);
        if (end == at) {
            end = read_token(r, &token, at);
            token.length = (uint32_t)(end - at);
            if (!BW_PUSH(r->tokens, token))
                bw_refuse_memory(r);
            last = token;
        }
        for (; at < end; at++)
            line += *at == '\n';
    }
    if (!BW_PUSH(r->tokens, (bw_token){BW_END_OF_TEXT, last.offset + last.length, 0, last.line, 0}))
        bw_refuse_memory(r);
    r->next = r->tokens.at;
}
