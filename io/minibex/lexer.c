/* Text to tokens. Numbers become exact constants here. */
#include <stdlib.h>
#include <string.h>

#include "io/minibex/reader.h"
#include "io/minibex/typos.h"
#include "io/text.h"

static const char *read_decimal(bw_reader *r, bw_token *token, const char *start)
{
    enum { EXACT_DIGITS = 15 };
    const char *at = start;
    double whole = 0;
    for (; bw_is_digit(*at); at++)
        whole = whole * 10 + (*at - '0');
    if (*at != '.' && (*at | 0x20) != 'e' && at - start <= EXACT_DIGITS) {
        token->meaning = bw_graph_number(r->graph, whole);
        return at;
    }
    mpq_t value;
    mpq_init(value);
    const bool fits = bw_decimal_value(start, value);
    token->meaning = bw_graph_rational(r->graph, value);
    mpq_clear(value);
    if (!fits)
        bw_refuse(r, token, BW_NUMBER_LIMITS);
    return bw_past_number(start);
}

/* "#3ff0000000000000" is the double with those bits. */
static const char *read_bits(bw_reader *r, bw_token *token, const char *start)
{
    size_t count = strspn(start + 1, "0123456789abcdefABCDEF");
    uint64_t bits = strtoull(start + 1, NULL, 16);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (count == 0)
        bw_refuse(r, token, "unexpected character '#'; comments start with //");
    if (count > 16 || !isfinite(value))
        bw_refuse(r, token,
                  "'#' must be followed by the bits of a finite double; comments start with //");
    token->meaning = bw_graph_number(r->graph, value);
    return start + 1 + count;
}

/* "#(-1/3)" is that fraction. Unlike a quotient of two numerals, it is exact at any length. */
static const char *read_fraction(bw_reader *r, bw_token *token, const char *start)
{
    enum { LONGEST = 4 * BW_MAX_DIGITS };
    const size_t length = strspn(start + 2, "-/0123456789");
    bool is_valid = length <= LONGEST && start[2 + length] == ')';
    char *digits = is_valid ? memcpy(bw_reader_allocate(r, length + 1), start + 2, length) : NULL;
    mpq_t value;
    mpq_init(value);
    is_valid = is_valid && !mpq_set_str(value, digits, 10) && mpz_sgn(mpq_denref(value)) > 0;
    if (is_valid) {
        mpq_canonicalize(value);
        token->meaning = bw_graph_rational(r->graph, value);
    }
    mpq_clear(value);
    if (!is_valid)
        bw_refuse(r, token, "'#(' must start a fraction, as in #(1/3); comments start with //");
    return start + length + 3;
}

static const char *read_name(bw_reader *r, bw_token *token, const char *start)
{
    const char *end = bw_past_name(start);
    token->meaning = bw_intern(r, start, (uint32_t)(end - start));
    return end;
}

bw_token bw_unquoted(const bw_reader *r, const bw_token *name)
{
    const uint32_t quotes = r->text[name->offset] == '"';
    return (bw_token){BW_NAME, name->offset + quotes, name->length - 2 * quotes, name->line,
                      name->meaning};
}

/* A name in double quotes may hold any signs. It is never a keyword, and hides no reserved
 * built-in. */
static const char *read_quoted_name(bw_reader *r, bw_token *token, const char *quote)
{
    const char *start = quote + 1, *end = start;
    while ((unsigned char)*end >= ' ' && *end != '"' && *end != 0x7f)
        end++;
    if (*end != '"' || end == start)
        bw_refuse(r, token, "a name in quotes must end on its line, and hold a character or more");
    token->kind = BW_NAME;
    token->length = (uint32_t)(end + 1 - quote);
    const bw_token bare = bw_unquoted(r, token);
    token->meaning = bw_is_reserved(start, bare.length) ? bw_intern(r, quote, token->length)
                                                        : bw_intern(r, start, bare.length);
    return end + 1;
}

/* "\erf(" calls the built-in even where the model has that name. No declared name has its word. */
static const char *read_escaped_builtin(bw_reader *r, bw_token *token, const char *start)
{
    token->kind = BW_NAME;
    token->offset++;
    token->meaning = bw_intern(r, "\"", 1);
    return bw_past_name(start);
}

static bool is_builtin_call(const char *at)
{
    const char *end = bw_past_name(at);
    return end > at && *end == '(' && bw_names_builtin(at, (size_t)(end - at));
}

static const char *read_token(bw_reader *r, bw_token *token, const char *at)
{
    static const int pairs[] = {
        BW_LESS_EQUAL, BW_GREATER_EQUAL, BW_NOT_EQUAL, BW_IMPLIES, BW_EQUALS, BW_TWO_STARS, 0};
    const char *after = at;
    uint32_t c = bw_text_next(&after);
    token->kind = bw_is_letter(c) ? BW_NAME : BW_NUMBER;
    if (bw_is_letter(c))
        return read_name(r, token, at);
    if (bw_starts_number(at))
        return read_decimal(r, token, at);
    if (c == '"' && !r->dialect)
        return read_quoted_name(r, token, at);
    if (c == '\\' && !r->dialect && is_builtin_call(after))
        return read_escaped_builtin(r, token, after);
    if (c == '#' && !r->dialect)
        return at[1] == '(' ? read_fraction(r, token, at) : read_bits(r, token, at);
    token->kind = BW_PAIR((unsigned char)at[0], (unsigned char)at[1]);
    for (const int *pair = r->dialect ? r->dialect->pairs : pairs; *pair; pair++)
        if (token->kind == *pair)
            return at + 2;
    /* A dialect's grammar refuses the signs that it does not know. */
    token->kind = r->dialect && c < 0x80 && !bw_is_control(c) ? (int)c : bw_sign_kind(c);
    if (token->kind)
        return after;
    char what[200];
    bw_describe_character(what, sizeof what, at);
    bw_refuse(r, token, "%s", what);
}

static void add_token(bw_reader *r, bw_token token)
{
    bw_check(r, &token, BW_NO_FAILURE);
    if (r->tokens.count > BW_MAX_TOKENS)
        bw_refuse(r, &token, "a model may have at most %d tokens", BW_MAX_TOKENS);
    if (r->words.count > BW_MAX_NAMES)
        bw_refuse(r, &token, "a model may have at most %d distinct names", BW_MAX_NAMES);
    if (!BW_PUSH(r->tokens, token))
        bw_refuse_memory(r);
}

static bool starts_sections(const bw_reader *r, const char *at)
{
    return *at == '@' && !r->dialect && !r->added_name && !r->has_no_places && at > r->text &&
           at[-1] == '\n' && !strncmp(at, BW_SECTION, strlen(BW_SECTION));
}

void bw_tokenize(bw_reader *r, size_t from, size_t to)
{
    const char *text = r->text;
    const char *line_comment = r->dialect ? r->dialect->line_comment : "//";
    const bool has_block_comments = !r->dialect || r->dialect->has_block_comments;
    bw_token last = {.offset = (uint32_t)from, .line = 1};
    uint32_t line = 1;
    for (const char *at = text + from; at < text + to;) {
        bw_token token = {.offset = (uint32_t)(at - text), .line = line};
        const char *end = bw_past_blank(at, line_comment, has_block_comments);
        if (!end)
            bw_refuse(r, &token, BW_OPEN_COMMENT);
        if (end == at && starts_sections(r, at)) {
            r->sections = at - 1;
            break;
        }
        if (end == at) {
            end = read_token(r, &token, at);
            token.length = (uint32_t)(end - text) - token.offset;
            add_token(r, token);
            last = token;
        }
        for (; at < end; at++)
            line += *at == '\n';
    }
    add_token(r, (bw_token){BW_END_OF_TEXT, last.offset + last.length, 0, last.line, 0});
    r->next = r->tokens.at;
}
