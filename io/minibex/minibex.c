#include "io/minibex/minibex.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/normal.h"
#include "io/minibex/reader.h"
#include "io/text.h"
#include "io/unused.h"

static void read_functions(bw_reader *r)
{
    while (bw_accept_word(r, "function"))
        bw_read_function(r);
}

/* Functions, and "name = e;" for expressions that the objective shares with the constraints. */
static void read_definitions(bw_reader *r)
{
    for (read_functions(r); bw_is_at_definition(r); read_functions(r)) {
        const bw_token *name = bw_expect_name(r, "a name");
        bw_expect(r, '=');
        bw_check_is_no_constraint(r, name);
        const bw_value v = bw_read_expression(r);
        if (name[2].kind == '[' && !v.entries && bw_graph_constant(r->graph, v.scalar))
            bw_warn(r, name,
                    "'%.*s' is no variable, but one unknown number; a domain is written with 'in'",
                    BW_SPELL(r, name));
        bw_declare(r, BW_SYMBOL_LOCAL, name, v);
        bw_expect(r, ';');
    }
}

static bw_sense read_sense(bw_reader *r)
{
    return bw_accept_word(r, "minimize")   ? BW_MINIMIZE
           : bw_accept_word(r, "maximize") ? BW_MAXIMIZE
                                           : BW_NO_OBJECTIVE;
}

static void read_objective(bw_reader *r)
{
    if (!(r->model->sense = read_sense(r)))
        return;
    const bw_token *at = r->next;
    r->model->objective = bw_as_scalar(r, at, bw_read_expression(r));
    bw_accept(r, ';');
    at = r->next;
    if (read_sense(r))
        bw_refuse(r, at, "a model has one objective");
}

static const bw_token *declaration_of(const bw_reader *r, uint32_t variable)
{
    for (const bw_symbol *s = r->symbols.at; s < BW_PAST(r->symbols); s++)
        for (size_t i = 0; s->kind == BW_SYMBOL_VARIABLE && i < bw_size(s->value); i++) {
            const bw_node *node = &r->graph->nodes.at[bw_entry(s->value, i)];
            if (node->op == BW_VARIABLE && node->arg[0] == variable)
                return s->name;
        }
    return r->tokens.at;
}

void bw_warn_of_unused(bw_reader *r)
{
    bw_unused unused;
    bw_spend(r, 0);
    if (!bw_find_unused(r->model, &unused))
        bw_refuse_memory(r);
    if (unused.count)
        bw_warn(r, declaration_of(r, unused.first), "%s", unused.text);
}

static void read_model(bw_reader *r)
{
    bw_tokenize(r, 0, strlen(r->text));
    if (bw_accept_word(r, "constants"))
        bw_read_constants(r);
    read_functions(r);
    if (!bw_accept_word(r, "variables"))
        bw_refuse_next(r, "'variables'");
    bw_read_variables(r);
    read_definitions(r);
    read_objective(r);
    if (bw_accept_word(r, "constraints"))
        bw_read_constraints(r);
    else if (r->next->kind != BW_END_OF_TEXT && !bw_accept_word(r, "end"))
        bw_refuse_next(r, "'constraints'");
    bw_accept(r, ';');
    if (r->next->kind != BW_END_OF_TEXT)
        bw_refuse_next(r, "nothing after the last 'end'");
    bw_warn_of_unused(r);
    bw_keep_scope(r);
    if (!strncmp(r->text, BW_PRINTED_HEADING, strlen(BW_PRINTED_HEADING)))
        bw_check(r, r->next, bw_normalise(r->model));
}

bool bw_minibex_read(bw_model *model, bw_error *error)
{
    return bw_run_reader(&(bw_reader){model, model->source, .error = error, .is_from_file = true},
                         read_model);
}

bool bw_minibex_read_with_files(bw_model *model, bool is_from_file, bw_error *error)
{
    const size_t length = strlen(model->source);
    bw_text_buffer sections = bw_model_text_buffer();
    bw_reader r = {model, model->source, .error = error, .new_sections = &sections,
                   .is_from_file = is_from_file};
    bool ok = bw_run_reader(&r, read_model);
    const size_t added = sections.text.count;
    if (ok && length + added > BW_MAX_TEXT_BYTES) {
        ok = bw_fail_too_long(error, model->source_name);
    } else if (ok && added) {
        char *whole = realloc(model->source, length + added + 1);
        if (whole) {
            *(char *)mempcpy(whole + length, sections.text.at, added) = '\0';
            model->source = whole;
        }
        ok = whole || bw_fail_memory(error);
    }
    free(sections.text.at);
    return ok;
}

static void read_added_constraints(bw_reader *r)
{
    bw_restore_scope(r);
    bw_read_constraints(r);
    bw_keep_scope(r);
}

/* The constraints from `first` on have their offsets in `text`, which now joins the quotations. */
static bool quote(bw_model *model, size_t first, const char *text)
{
    const size_t before = strlen(model->quotations);
    char *joined = realloc(model->quotations, before + strlen(text) + 1);
    if (!joined)
        return false;
    model->quotations = joined;
    memcpy(joined + before, text, strlen(text) + 1);
    for (size_t k = first; k < model->constraints.count; k++)
        model->constraints.at[k].offset += (uint32_t)before;
    return true;
}

bool bw_minibex_add(bw_model *model, const char *name, const char *text, bw_error *error)
{
    if (strlen(model->quotations) + strlen(text) > BW_MAX_TEXT_BYTES)
        return bw_fail_too_long(error, name);
    const size_t first = model->constraints.count;
    bw_reader r = {model, .error = error, .added_name = name};
    char *whole = bw_text_after_scope(model, text, &r.added_from);
    r.text = whole;
    const bool ok = whole ? bw_run_reader(&r, read_added_constraints) : bw_fail_memory(error);
    free(whole);
    return ok && (quote(model, first, text) || bw_fail_memory(error));
}
