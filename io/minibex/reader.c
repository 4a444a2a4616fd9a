#include "io/minibex/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <mpfr.h>

#include "core/base/error.h"
#include "io/text.h"

__attribute__((format(printf, 5, 0))) static void describe(const bw_reader *r, const bw_token *at,
                                                           bw_error *out, const char *prefix,
                                                           const char *format, va_list arguments)
{
    char what[300];
    size_t used = (size_t)snprintf(what, sizeof what, "%s", prefix);
    vsnprintf(what + used, sizeof what - used, format, arguments);
    out->code = BW_BAD_INPUT;
    if (at->offset < r->added_from && r->outermost_call) /* in a function of the model's scope */
        at = r->outermost_call;
    if (r->has_no_places)
        snprintf(out->message, sizeof out->message, "%.300s: %s", r->model->source_name, what);
    else
        bw_text_point_at(out->message, sizeof out->message,
                         r->added_name ? r->added_name : r->model->source_name,
                         r->text + r->added_from,
                         at->offset > r->added_from ? at->offset - r->added_from : 0, what);
}

__attribute__((format(printf, 3, 4))) static void fail_at(bw_reader *r, const bw_token *at,
                                                          const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(r, at, r->error, "", format, arguments);
    va_end(arguments);
}

void bw_check(bw_reader *r, const bw_token *at, bw_failure failure)
{
    failure = r->graph->failed ? bw_graph_failure(r->graph) : failure;
    if (!failure)
        return;
    if (failure == BW_LACKS_MEMORY)
        bw_refuse_memory(r);
    fail_at(r, at, "%s", bw_describe_failure(failure).text);
    longjmp(r->escape, 1);
}

void bw_refuse(bw_reader *r, const bw_token *at, const char *format, ...)
{
    bw_check(r, at, BW_NO_FAILURE); /* a failed graph gives zeros, which may be what looks wrong */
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

/* Once for each place: a loop comes by many times, and a warning takes a pass over the text. */
bool bw_may_warn(const bw_reader *r, const bw_token *at)
{
    if (r->added_name)
        return at->offset >= r->added_from && !r->has_typo;
    for (size_t i = 0; i < r->warned_count; i++)
        if (r->warned[i] == at)
            return false;
    return r->warned_count < BW_MAX_WARNINGS;
}

void bw_warn(bw_reader *r, const bw_token *at, const char *format, ...)
{
    if (!bw_may_warn(r, at))
        return;
    bw_error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(r, at, &warning, r->added_name ? "" : "warning: ", format, arguments);
    va_end(arguments);
    if (r->added_name) { /* reading goes on, since a true error says more */
        *r->error = warning;
        r->has_typo = true;
        return;
    }
    r->warned[r->warned_count++] = at;
    for (size_t i = 0; i < r->model->warnings.count; i++)
        if (!strcmp(r->model->warnings.at[i], warning.message))
            return;
    if (!bw_model_add_warning(r->model, warning.message))
        bw_refuse_memory(r);
}

/* There are few, so that they leave room for the warnings of typos. */
void bw_remark(bw_reader *r, const bw_token *at, const char *what)
{
    if (!r->added_name && r->remark_count < BW_MAX_REMARKS && bw_may_warn(r, at)) {
        r->remark_count++;
        bw_warn(r, at, "%s", what);
    }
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
    if (r->graph->failed || r->steps > BW_MAX_STEPS)
        bw_check(r, r->next, BW_TOO_MANY_STEPS);
}

void bw_enter(bw_reader *r)
{
    if (++r->nesting > BW_MAX_NESTING)
        bw_check(r, r->next, BW_TOO_DEEP);
}

bool bw_is_word(const bw_reader *r, const bw_token *token, const char *word)
{
    return token->kind == BW_NAME && bw_is_spelt(r->text + token->offset, token->length, word);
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
    for (size_t i = 0; !r->dialect && i < BW_COUNT(reserved); i++)
        is_name &= !bw_is_word(r, r->next, reserved[i]);
    if (!is_name)
        bw_refuse_next(r, purpose);
    return bw_take(r);
}

static bool try_to_read(bw_reader *r, void (*read)(bw_reader *))
{
    if (setjmp(r->escape))
        return false;
    read(r);
    bw_spend(r, 0);
    return !r->has_typo;
}

bool bw_run_reader(bw_reader *r, void (*read)(bw_reader *))
{
    bw_error ignored, *callers = r->error;
    r->error = callers ? callers : &ignored;
    r->graph = &r->model->graph;
    r->definedness = (bw_definedness){r->model, .formulas = &r->formulas};
    const bool ok = strlen(r->text) <= BW_MAX_TEXT_BYTES
                        ? try_to_read(r, read)
                        : bw_fail_too_long(r->error, r->model->source_name);
    r->error = callers;
    for (size_t i = 0; i < r->blocks.count; i++)
        free(r->blocks.at[i]);
    void *arrays[] = {r->blocks.at,    r->tokens.at,   r->words.at, r->symbols.at,
                      r->arguments.at, r->partials.at, r->tables.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    bw_formulas_free(&r->formulas);
    bw_definedness_free(&r->definedness);
    bw_walk_free(&r->walk);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}
