/* A model keeps the reader's symbols as its scope, and a later reader takes them up again. */
#include <string.h>

#include "io/minibex/reader.h"
#include "io/text_buffer.h"

void bw_keep_scope(bw_reader *r)
{
    bw_scope *scope = &r->model->scope;
    scope->declarations.count = scope->text.count = scope->entries.count = 0;
    scope->variables = r->model->variables.count;
    for (const bw_symbol *s = r->symbols.at; s < BW_PAST(r->symbols); s++) {
        const bw_token *last = s->kind == BW_SYMBOL_FUNCTION ? s->last : s->name;
        const bw_value v = s->value;
        const bw_declaration kept = {.kind = s->kind,
                                     .offset = (uint32_t)scope->text.count,
                                     .length = last->offset + last->length - s->name->offset,
                                     .dialect = s->dialect,
                                     .line = s->name->line,
                                     .rows = v.rows,
                                     .columns = v.columns,
                                     .pages = v.pages,
                                     .first = v.entries ? (uint32_t)scope->entries.count : v.scalar,
                                     .count = v.entries ? (uint32_t)bw_size(v) : 0,
                                     .is_infinite = v.is_infinite};
        bw_spend(r, kept.count); /* many names may stand for one large array */
        if (!BW_PUSH(scope->declarations, kept) || !BW_RESERVE(scope->entries, kept.count) ||
            !bw_bytes_add(&scope->text, r->text + s->name->offset, kept.length) ||
            !BW_PUSH(scope->text, '\n'))
            bw_refuse_memory(r);
        for (uint32_t i = 0; i < kept.count; i++)
            scope->entries.at[scope->entries.count++] = v.entries[i];
    }
}

char *bw_text_after_scope(const bw_model *model, const char *added, uint32_t *added_from)
{
    bw_text_buffer text = {0};
    bw_text_buffer_add(&text, model->scope.text.at, model->scope.text.count);
    for (size_t v = model->scope.variables; v < model->variables.count; v++)
        bw_text_buffer_print(&text, "\"%s\"\n", model->variables.at[v].name);
    *added_from = (uint32_t)text.text.count;
    bw_text_buffer_add(&text, added, strlen(added));
    return bw_text_buffer_finish(&text);
}

/* Declares the name at r->next, and moves past its declaration's last token, which is an end. */
static void restore(bw_reader *r, const bw_declaration *kept, const bw_node_id *entries)
{
    bw_token *name = &r->tokens.at[r->next - r->tokens.at];
    bw_value v = {kept->rows, kept->columns, kept->pages, kept->first, NULL, kept->is_infinite};
    if (kept->count)
        v.entries = memcpy(bw_reader_allocate(r, kept->count * sizeof *entries),
                           entries + kept->first, kept->count * sizeof *entries);
    name->line = kept->line;
    r->dialect = kept->dialect;
    bw_symbol *symbol = bw_declare(r, kept->kind, name, v);
    for (; r->next->kind != BW_END_OF_TEXT; r->next++)
        symbol->last = r->next;
    r->next++;
}

void bw_restore_scope(bw_reader *r)
{
    const bw_model *model = r->model;
    const bw_scope *scope = &model->scope;
    for (size_t i = 0; i < scope->declarations.count; i++) {
        const bw_declaration *kept = &scope->declarations.at[i];
        r->dialect = kept->dialect;
        bw_tokenize(r, kept->offset, kept->offset + kept->length);
    }
    r->dialect = NULL;
    for (size_t v = scope->variables, at = scope->text.count; v < model->variables.count; v++) {
        const size_t length = strlen(model->variables.at[v].name) + strlen("\"\"\n");
        bw_tokenize(r, at, at + length);
        at += length;
    }
    bw_tokenize(r, r->added_from, strlen(r->text));

    for (size_t i = 0; i < scope->declarations.count; i++)
        restore(r, &scope->declarations.at[i], scope->entries.at);
    for (uint32_t v = (uint32_t)scope->variables; v < model->variables.count; v++)
        restore(r,
                &(bw_declaration){BW_SYMBOL_VARIABLE, .rows = 1, .columns = 1, .pages = 1,
                                  .first = bw_graph_variable(r->graph, v)},
                NULL);
    r->dialect = NULL;
    for (size_t k = 0; k < model->constraints.count; k++) {
        const bw_constraint *constraint = &model->constraints.at[k];
        const uint32_t word = bw_intern(r, constraint->name, (uint32_t)strlen(constraint->name));
        r->words.at[word].names_constraint |= constraint->is_named;
    }
}
