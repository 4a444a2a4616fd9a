#include "io/minibex/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "io/text.h"

__attribute__((format(printf, 5, 0))) static void describe(const bw_reader *r, const bw_token *at,
                                                           bw_error *out, const char *prefix,
                                                           const char *format, va_list arguments)
{
    char what[300];
    size_t used = (size_t)snprintf(what, sizeof what, "%s", prefix);
    vsnprintf(what + used, sizeof what - used, format, arguments);
    out->code = BW_BAD_INPUT;
    size_t offset = r->origin ? 0 : at->offset;
    for (size_t i = 0; r->origin && i < r->origin->landmarks.count; i++)
        if (r->origin->landmarks.at[i].translated <= at->offset)
            offset = r->origin->landmarks.at[i].original;
    bw_text_point_at(out->message, sizeof out->message, r->model->source_name,
                     r->origin ? r->origin->text : r->model->source, offset, what);
}

void bw_refuse(bw_reader *r, const bw_token *at, const char *format, ...)
{
    if (r->graph->failed && r->graph->nodes.count < BW_MAX_NODES)
        bw_refuse_memory(r);
    va_list arguments;
    va_start(arguments, format);
    describe(r, at, r->error, "", format, arguments);
    va_end(arguments);
    longjmp(r->escape, 1);
}

void bw_refuse_memory(bw_reader *r)
{
    bw_fail_memory(r->error);
    longjmp(r->escape, 1);
}

void bw_refuse_next(bw_reader *r, const char *expected)
{
    const bw_token *at = r->next, *before = at > r->tokens.at ? at - 1 : at;
    bool touches_number =
        before < at && before->kind == BW_NUMBER && before->offset + before->length == at->offset;
    if (at->kind == BW_END_OF_TEXT)
        bw_refuse(r, at, "expected %s, but the file ends", expected);
    if (touches_number && (at->kind == BW_NAME || at->kind == '('))
        bw_refuse(r, at, "a product needs '*' after %.*s", BW_SPELL(r, before));
    if (touches_number && at->kind == ',' && at[1].kind == BW_NUMBER &&
        at[1].offset == at->offset + 1)
        bw_refuse(r, at, "expected %s, found ','; decimals are written with a point", expected);
    bw_refuse(r, at, "expected %s, found '%.*s'", expected, BW_SPELL(r, at));
}

void bw_warn(bw_reader *r, const bw_token *at, const char *format, ...)
{
    enum { MAX_WARNINGS = 20 };
    if (r->model->warnings.count >= MAX_WARNINGS)
        return;
    bw_error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(r, at, &warning, "warning: ", format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < r->model->warnings.count; i++)
        if (!strcmp(r->model->warnings.at[i], warning.message))
            return;
    if (!bw_model_add_warning(r->model, warning.message))
        bw_refuse_memory(r);
}

void *bw_reader_allocate(bw_reader *r, size_t bytes)
{
    void *block = BW_RESERVE(r->blocks, 1) ? calloc(1, bytes) : NULL;
    if (!block)
        bw_refuse_memory(r);
    return r->blocks.at[r->blocks.count++] = block;
}

void bw_spend(bw_reader *r, size_t steps)
{
    r->steps += steps;
    if (r->graph->failed)
        bw_refuse(r, r->next, "the model has more than %d distinct operations", BW_MAX_NODES);
    if (r->steps > BW_MAX_STEPS)
        bw_refuse(r, r->next,
                  "the model is too large: its loops, sums and calls unroll to more than %d steps",
                  BW_MAX_STEPS);
}

void bw_enter(bw_reader *r)
{
    if (++r->nesting > BW_MAX_NESTING)
        bw_refuse(r, r->next, "nested more than %d deep", BW_MAX_NESTING);
}

bool bw_is_word(const bw_reader *r, const bw_token *token, const char *word)
{
    if (token->kind != BW_NAME)
        return false;
    const char *text = r->model->source + token->offset;
    for (uint32_t i = 0; i < token->length; i++)
        if ((text[i] >= 'A' && text[i] <= 'Z' ? text[i] - 'A' + 'a' : text[i]) != word[i])
            return false;
    return !word[token->length];
}

const bw_token *bw_take(bw_reader *r)
{
    bw_spend(r, 1);
    return r->next->kind == BW_END_OF_TEXT ? r->next : r->next++;
}

bool bw_accept(bw_reader *r, int kind) { return r->next->kind == kind && bw_take(r); }
bool bw_accept_word(bw_reader *r, const char *word)
{
    return bw_is_word(r, r->next, word) && bw_take(r);
}

void bw_expect(bw_reader *r, int kind)
{
    if (!bw_accept(r, kind))
        bw_refuse_next(r, (const char[]){'\'', (char)kind, '\'', '\0'});
}

const bw_token *bw_expect_name(bw_reader *r, const char *purpose)
{
    static const char *const reserved[] = {"constants", "variables", "constraints",
                                           "function",  "minimize",  "maximize",
                                           "return",    "end",       "for"};
    bool is_name = r->next->kind == BW_NAME;
    for (size_t i = 0; i < BW_COUNT(reserved); i++)
        is_name &= !bw_is_word(r, r->next, reserved[i]);
    if (!is_name)
        bw_refuse_next(r, purpose);
    return bw_take(r);
}
