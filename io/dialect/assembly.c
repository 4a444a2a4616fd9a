/* Phrases to a Minibex text. Where the blocks come in Minibex's order, every phrase stays on its
 * line, so that explanations cite the lines that the user wrote. */
#include <string.h>

#include "io/dialect/translator.h"
#include "io/text_buffer.h"

typedef struct {
    const bw_dialect *dialect;
    bw_text_buffer buffer;
    bw_origin *origin;
    uint32_t line;
} assembly;

static bool needs_quotes(const bw_dialect *dialect, const bw_lexeme *name)
{
    static const char *const keywords[] = {"constants", "variables", "constraints", "function",
                                           "minimize",  "maximize",  "return",      "end",
                                           "for",       "in",        "integer",     "and",
                                           "or",        "not",       "soft"};
    for (size_t i = 0; i < BW_COUNT(keywords); i++)
        if (bw_spells(name, keywords[i]))
            return true;
    for (const char *const *word = dialect->free_names; word && *word; word++)
        if (bw_spells(name, *word) && !memcmp(name->text, *word, name->length))
            return true;
    return false;
}

static void add_phrase(assembly *a, const bw_phrase *phrase)
{
    for (; a->line < phrase->origin->line; a->line++)
        bw_text_buffer_add(&a->buffer, "\n", 1);
    const bw_landmark landmark = {(uint32_t)a->buffer.text.count, phrase->origin->offset};
    a->buffer.has_failed |= !BW_PUSH(a->origin->landmarks, landmark);
    bw_text_buffer_add(&a->buffer, phrase->before, strlen(phrase->before));
    if (phrase->label)
        bw_text_buffer_print(&a->buffer, "c%u: ", phrase->label);
    if (!phrase->copied)
        return;
    const size_t quotes =
        phrase->copied->kind == BW_LEXEME_NAME && needs_quotes(a->dialect, phrase->copied);
    bw_text_buffer_add(&a->buffer, "\"", quotes);
    bw_text_buffer_add(&a->buffer, phrase->copied->text, phrase->copied->length);
    bw_text_buffer_add(&a->buffer, "\"", quotes);
}

bool bw_assemble(bw_translator *t)
{
    static const char *const headings[BW_SECTION_COUNT] = {[BW_IN_CONSTANTS] = "constants ",
                                                           [BW_IN_VARIABLES] = "variables ",
                                                           [BW_IN_CONSTRAINTS] = "constraints "};
    assembly a = {t->dialect, bw_model_text_buffer(), &t->origin, .line = 1};
    bool has_variables = false;
    for (size_t i = 0; i < t->phrases.count; i++)
        has_variables |= t->phrases.at[i].section == BW_IN_VARIABLES;
    if (!has_variables)
        bw_reject(t, t->next, "the model declares no variable");
    for (bw_section section = 0; section < BW_SECTION_COUNT; section++) {
        bw_text_buffer_print(&a.buffer, "%s", headings[section] ? headings[section] : "");
        for (size_t i = 0; i < t->phrases.count && !a.buffer.has_failed; i++)
            if (t->phrases.at[i].section == section)
                add_phrase(&a, &t->phrases.at[i]);
    }
    bw_text_buffer_print(&a.buffer, "\nend\n");
    t->model->source = bw_text_buffer_finish_model(&a.buffer, t->model->source_name, t->error);
    return t->model->source != NULL;
}
