/* The text of a script as S-expressions, one command at a time. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <xxhash.h>

#include "core/base/error.h"
#include "io/minibex/characters.h"
#include "io/smtlib/reader.h"

void bw_smt_refuse(bw_smt *r, const bw_sexpr *at, const char *format, ...)
{
    char what[400], message[sizeof r->error->message];
    va_list values;
    va_start(values, format);
    vsnprintf(what, sizeof what, format, values);
    va_end(values);
    /* The text may hold any bytes, and a message only clean ones. */
    char *before = bw_text_decode(r->text.at, at->offset),
         *clean = bw_text_decode(what, strlen(what)),
         *text = bw_text_decode(r->text.at, r->text.count);
    if (before && clean && text) {
        bw_text_point_at(message, sizeof message, r->model->source_name, text,
                         strnlen(text, strlen(before)), clean);
        bw_fail(r->error, BW_BAD_INPUT, "%s", message);
    } else {
        bw_fail_memory(r->error);
    }
    free(before);
    free(clean);
    free(text);
    longjmp(r->escape, 1);
}

void bw_smt_refuse_memory(bw_smt *r)
{
    bw_fail_memory(r->error);
    longjmp(r->escape, 1);
}

void bw_smt_check(bw_smt *r, const bw_sexpr *at, bw_failure failure)
{
    failure = r->model->graph.failed ? bw_graph_failure(&r->model->graph)
              : failure              ? failure
                                     : r->formulas.failure;
    if (failure == BW_LACKS_MEMORY)
        bw_smt_refuse_memory(r);
    if (failure)
        bw_smt_refuse(r, at, "%s", bw_describe_failure(failure).text);
}

bool bw_smt_is(const bw_smt *r, const bw_sexpr *e, const char *word)
{
    return (e->kind == BW_SMT_SYMBOL || e->kind == BW_SMT_KEYWORD) && e->length == strlen(word) &&
           !memcmp(r->text.at + e->offset, word, e->length);
}

const bw_sexpr *bw_smt_members(bw_smt *r, const bw_sexpr *e, uint32_t least, uint32_t most,
                               const char *form)
{
    if (e->kind != BW_SMT_LIST || e->count < least || e->count > most)
        bw_smt_refuse(r, e, "expected %s", form);
    return e + 1;
}

static uint32_t *slot_of(const bw_smt *r, uint32_t offset, uint32_t length)
{
    const char *text = r->text.at + offset;
    for (uint64_t hash = XXH3_64bits(text, length);; hash++) {
        uint32_t *slot = &r->word_table.at[hash % r->word_table.count];
        const bw_smt_word *word = *slot ? &r->words.at[*slot - 1] : NULL;
        if (!word || (word->length == length && !memcmp(r->text.at + word->offset, text, length)))
            return slot;
    }
}

static uint32_t intern(bw_smt *r, uint32_t offset, uint32_t length)
{
    if (2 * r->words.count >= r->word_table.count) {
        const size_t size = 4 * r->words.count + 64;
        if (!BW_RESERVE(r->word_table, size - r->word_table.count))
            bw_smt_refuse_memory(r);
        memset(r->word_table.at, 0, (r->word_table.count = size) * sizeof *r->word_table.at);
        for (uint32_t i = 0; i < r->words.count; i++)
            *slot_of(r, r->words.at[i].offset, r->words.at[i].length) = i + 1;
    }
    uint32_t *slot = slot_of(r, offset, length);
    if (!*slot && !BW_PUSH(r->words, (bw_smt_word){offset, length, 0}))
        bw_smt_refuse_memory(r);
    *slot = *slot ? *slot : (uint32_t)r->words.count;
    return *slot - 1;
}

static const char *past_blanks(const char *at)
{
    for (at += strspn(at, " \t\r\n\f"); *at == ';'; at += strspn(at, " \t\r\n\f"))
        at += strcspn(at, "\r\n");
    return at;
}

/* NULL if the text ends within it. Two quotes in a string stand for one. */
static const char *past_atom(const char *at)
{
    if (*at != '"' && *at != '|')
        return at + strcspn(at, " \t\r\n\f();\"|");
    const char *end = strchr(at + 1, *at);
    while (end && *at == '"' && end[1] == '"')
        end = strchr(end + 2, '"');
    return end ? end + 1 : NULL;
}

/* Like dReal and Z3, it takes "-2" for a number. */
static bw_sexpr atom_between(bw_smt *r, const char *start, const char *end)
{
    const uint32_t bars = *start == '|';
    const char *digits = start + (*start == '-');
    bw_sexpr e = {*start == '"'   ? BW_SMT_STRING
                  : *start == ':' ? BW_SMT_KEYWORD
                                  : BW_SMT_SYMBOL,
                  (uint32_t)(start - r->text.at) + bars, (uint32_t)(end - start) - 2 * bars, 1, 0};
    if (bw_starts_number(digits) && bw_past_number(digits) == end)
        e.kind = BW_SMT_NUMBER;
    if (e.kind == BW_SMT_SYMBOL)
        e.count = intern(r, e.offset, e.length);
    return e;
}

static void append(bw_smt *r, bw_sexpr e)
{
    if (r->syntax.count >= BW_MAX_TOKENS)
        bw_smt_refuse(r, &e, "a script may have at most %d tokens", BW_MAX_TOKENS);
    if (r->open_lists.count)
        r->syntax.at[r->open_lists.at[r->open_lists.count - 1]].count++;
    else if (e.kind != BW_SMT_LIST)
        bw_smt_refuse(r, &e, "expected a command in brackets, as in (check-sat)");
    if ((e.kind == BW_SMT_LIST && !BW_PUSH(r->open_lists, (uint32_t)r->syntax.count)) ||
        !BW_PUSH(r->syntax, e))
        bw_smt_refuse_memory(r);
}

/* A token that reaches the end of an incomplete text may go on, so it is left for the next call. */
const bw_sexpr *bw_smt_parse(bw_smt *r, bool is_complete)
{
    const char *text = r->text.at, *at;
    while (*(at = past_blanks(text + r->read))) {
        const bw_sexpr here = {BW_SMT_LIST, .offset = (uint32_t)(at - text)};
        const char *end = *at == '(' || *at == ')' ? at + 1 : past_atom(at);
        if (!end && is_complete)
            bw_smt_refuse(r, &here, "this %s is never closed", *at == '"' ? "string" : "name");
        if (!end || (!*end && !is_complete && *at != ')'))
            return NULL;
        r->read = (size_t)(end - text);
        if (*at != ')') {
            append(r, *at == '(' ? here : atom_between(r, at, end));
            continue;
        }
        if (!r->open_lists.count)
            bw_smt_refuse(r, &here, "this bracket closes nothing");
        bw_sexpr *list = &r->syntax.at[r->open_lists.at[--r->open_lists.count]];
        list->size = (uint32_t)(BW_PAST(r->syntax) - list);
        list->length = (uint32_t)r->read - list->offset;
        if (!r->open_lists.count)
            return list;
    }
    if (at < text + r->text.count)
        bw_smt_refuse(r, &(bw_sexpr){.offset = (uint32_t)(at - text)},
                      "this is a NUL; save the script in UTF-8");
    if (is_complete && r->open_lists.count)
        bw_smt_refuse(r, &r->syntax.at[r->open_lists.at[0]], "this bracket is never closed");
    return NULL;
}

bool bw_smt_init(bw_smt *r, const char *name)
{
    *r = (bw_smt){.model = bw_model_create(name)};
    r->definedness = (bw_definedness){r->model, &r->formulas, .steps = 0};
    return r->model && bw_smt_add_text(r, "", 0, NULL);
}

bool bw_smt_add_text(bw_smt *r, const char *text, size_t size, bw_error *error)
{
    if (size > BW_MAX_TEXT_BYTES - r->text.count)
        return bw_fail_too_long(error, r->model->source_name);
    if (!BW_RESERVE(r->text, size + 1))
        return bw_fail_memory(error);
    memcpy(r->text.at + r->text.count, text, size);
    r->text.at[r->text.count += size] = '\0';
    if (!r->read && !strncmp(r->text.at, "\xef\xbb\xbf", 3)) /* a byte order mark */
        r->read = 3;
    return true;
}

void bw_smt_free(bw_smt *r)
{
    void *arrays[] = {r->text.at,       r->syntax.at,  r->open_lists.at, r->words.at,
                      r->word_table.at, r->symbols.at, r->operands.at,   r->assertions.at,
                      r->variables.at,  r->levels.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    bw_formulas_free(&r->formulas);
    bw_definedness_free(&r->definedness);
    bw_model_destroy(r->model);
}
