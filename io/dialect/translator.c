#include "io/dialect/translator.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "io/minibex/characters.h"
#include "io/minibex/typos.h"
#include "io/text.h"

void bw_reject(bw_translator *t, const bw_lexeme *at, const char *format, ...)
{
    char what[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    t->error->code = BW_BAD_INPUT;
    bw_text_point_at(t->error->message, sizeof t->error->message, t->model->source_name, t->text,
                     at->offset, what);
    longjmp(t->escape, 1);
}

static void reject_misspelt(bw_translator *t, const bw_lexeme *word)
{
    const char *keyword = word->kind == BW_LEXEME_NAME
                              ? bw_misspelt_word(word->text, word->length, t->dialect->keywords)
                              : NULL;
    if (keyword)
        bw_reject(t, word, "'%.*s' is no keyword; did you mean '%s'?", (int)word->length,
                  word->text, keyword);
}

void bw_reject_next(bw_translator *t, const char *expected)
{
    const bw_lexeme *at = t->next, *before = at - (at > t->lexemes.at);
    if (at->kind == BW_LEXEME_END)
        bw_reject(t, at, "expected %s, but the file ends", expected);
    if (before->kind == BW_LEXEME_NUMBER && before->offset + before->length == at->offset &&
        (at->kind == BW_LEXEME_NAME || bw_spells(at, "(")))
        bw_reject(t, at, "a product needs '*' after %.*s",
                  (int)(before->length < 60 ? before->length : 60), before->text);
    reject_misspelt(t, at);
    if (bw_spells(at, "{") && bw_spells(before, "(") && before > t->lexemes.at)
        reject_misspelt(t, before - 1);
    bw_reject(t, at, "expected %s, found '%.*s'%s", expected,
              (int)(at->length < 60 ? at->length : 60), at->text,
              bw_is_near_decimal_comma(t->text, at->offset) ? "; " BW_DECIMAL_COMMA : "");
}

void bw_reject_memory(bw_translator *t)
{
    bw_fail_memory(t->error);
    longjmp(t->escape, 1);
}

void bw_caution(bw_translator *t, const bw_lexeme *at, const char *what)
{
    enum { MAX_WARNINGS = 5 };
    if (t->model->warnings.count >= MAX_WARNINGS)
        return;
    bw_error warning;
    bw_text_point_at(warning.message, sizeof warning.message, t->model->source_name, t->text,
                     at->offset, what);
    if (!bw_model_add_warning(t->model, warning.message))
        bw_reject_memory(t);
}

void bw_deepen(bw_translator *t)
{
    if (++t->nesting > BW_MAX_DIALECT_NESTING)
        bw_reject(t, t->next, "nested more than %d deep", BW_MAX_DIALECT_NESTING);
}

bool bw_spells(const bw_lexeme *lexeme, const char *text)
{
    return bw_is_spelt(lexeme->text, lexeme->length, text);
}

bool bw_spells_builtin(const bw_translator *t, const bw_lexeme *lexeme, const char *word)
{
    return bw_spells(lexeme, word) &&
           (!t->keeps_case || !memcmp(lexeme->text, word, lexeme->length));
}

static size_t add_phrase(bw_translator *t, bw_phrase phrase)
{
    if (t->phrases.count >= BW_MAX_DIALECT_TOKENS)
        bw_reject(t, t->next, "a model may have at most %d tokens, also in its translation",
                  BW_MAX_DIALECT_TOKENS);
    phrase.section = t->section;
    if (!BW_PUSH(t->phrases, phrase))
        bw_reject_memory(t);
    return t->phrases.count - 1;
}

size_t bw_say(bw_translator *t, const char *words)
{
    return add_phrase(t,
                      (bw_phrase){.before = words, .origin = t->next - (t->next > t->lexemes.at)});
}

void bw_repeat(bw_translator *t, const char *before, const bw_lexeme *lexeme)
{
    add_phrase(t, (bw_phrase){.before = before, .copied = lexeme, .origin = lexeme});
}

bool bw_respell(bw_translator *t, const char *theirs, const char *ours)
{
    if (!bw_spells(t->next, theirs))
        return false;
    t->next++;
    if (*ours)
        bw_say(t, ours);
    return true;
}

void bw_require(bw_translator *t, const char *theirs, const char *ours)
{
    char quoted[32];
    if (bw_respell(t, theirs, ours))
        return;
    snprintf(quoted, sizeof quoted, "'%s'", theirs);
    bw_reject_next(t, quoted);
}

const bw_lexeme *bw_next_name(bw_translator *t, const char *purpose)
{
    if (t->next->kind != BW_LEXEME_NAME)
        bw_reject_next(t, purpose);
    return t->next++;
}

/* Without a name, an equation that starts with an unknown name would define that name. */
void bw_start_constraint(bw_translator *t)
{
    t->section = BW_IN_CONSTRAINTS;
    add_phrase(t, (bw_phrase){.before = "", .origin = t->next, .label = ++t->constraints});
}

static bool try_to_translate(bw_translator *t)
{
    if (setjmp(t->escape))
        return false;
    bw_scan(t);
    t->dialect->model(t);
    return bw_assemble(t);
}

bool bw_translate(const bw_dialect *dialect, bw_model *model, const char *text, bw_error *error)
{
    bw_error ignored;
    bw_translator t = {dialect, model, text, .error = error ? error : &ignored,
                       .origin.text = text};
    bool ok = try_to_translate(&t);
    free(t.lexemes.at);
    free(t.phrases.at);
    free(t.coordinates.at);
    free(t.corners.at);
    ok = ok && bw_minibex_read_translation(model, &t.origin, error);
    free(t.origin.landmarks.at);
    return ok;
}
