#include "api/model/watched.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "io/unused.h"

size_t bw_first_name_length(const char *list)
{
    size_t length = 0;
    for (int depth = 0; list[length] && (list[length] != ',' || depth); length++)
        depth += (list[length] == '(' || list[length] == '[') -
                 (list[length] == ')' || list[length] == ']');
    return length;
}

bool bw_is_named_by(const char *name, const char *list, size_t length)
{
    return !strncmp(name, list, length) &&
           (!name[length] || name[length] == '(' || name[length] == '[');
}

typedef struct {
    bw_watched *watched;
    const bw_model *model;
    const char *word; /* of the list; of length 0 for all the variables */
    size_t length;
    size_t earlier; /* names, from the words before */
    bool is_found;
} finder;

/* Returns false if memory runs out. */
static bool offer(finder *f, const char *name, bw_node_id node)
{
    bw_watched *w = f->watched;
    if (f->length && !bw_is_named_by(name, f->word, f->length))
        return true;
    f->is_found = true;
    for (size_t i = 0; i < f->earlier; i++)
        if (!strcmp(w->names.at[i], name))
            return true;
    char *copy = BW_RESERVE(w->names, 1) && BW_PUSH(w->nodes, node) ? strdup(name) : NULL;
    if (copy)
        w->names.at[w->names.count++] = copy;
    return copy != NULL;
}

static bool offer_variables(finder *f)
{
    const bw_model *model = f->model;
    bool ok = true;
    for (bw_node_id id = 0; ok && id < model->graph.nodes.count; id++) {
        const bw_node node = model->graph.nodes.at[id];
        if (node.op == BW_VARIABLE && node.arg[0] < model->variables.count)
            ok = offer(f, model->variables.at[node.arg[0]].name, id);
    }
    return ok;
}

/* Entries are named as those of a variable are. */
static bool offer_abbreviation(finder *f, const bw_declaration *d)
{
    const bw_scope *scope = &f->model->scope;
    const size_t size = d->length + 40;
    char *name = malloc(size);
    bool ok = name != NULL;
    for (uint32_t i = 0; ok && i < (d->count ? d->count : 1); i++) {
        const uint32_t column = i % d->columns + 1, row = i / d->columns % d->rows + 1,
                       page = i / d->columns / d->rows + 1;
        char *end = mempcpy(name, scope->text.at + d->offset, d->length);
        *end = '\0';
        if (d->pages > 1)
            snprintf(end, 40, "(%u,%u,%u)", page, row, column);
        else if (d->rows > 1 && d->columns > 1)
            snprintf(end, 40, "(%u,%u)", row, column);
        else if (d->count > 1)
            snprintf(end, 40, "(%u)", i + 1);
        ok = offer(f, name, d->count ? scope->entries.at[d->first + i] : d->first);
    }
    free(name);
    return ok;
}

/* A model in normal form is kept in run files without its abbreviations, so it offers none. */
static bool offer_abbreviations(finder *f)
{
    const bw_scope *scope = &f->model->scope;
    bool ok = true;
    for (size_t i = 0; ok && !scope->origins && i < scope->declarations.count; i++) {
        const bw_declaration *d = &scope->declarations.at[i];
        if (d->kind == BW_SYMBOL_LOCAL && !d->is_infinite && d->length <= f->length &&
            !strncmp(scope->text.at + d->offset, f->word, d->length))
            ok = offer_abbreviation(f, d);
    }
    return ok;
}

bool bw_watched_init(bw_watched *w, const bw_model *model, const char *list, bw_error *error)
{
    if (!*list)
        return offer_variables(&(finder){w, model, .word = list}) || bw_fail_memory(error);
    for (;; list++) {
        finder f = {w, model, list, bw_first_name_length(list), w->names.count, false};
        if (f.length && !(offer_variables(&f) && offer_abbreviations(&f)))
            return bw_fail_memory(error);
        if (!f.is_found)
            return bw_fail(error, BW_BAD_INPUT,
                           "--vars: the model has no variable or abbreviation '%.*s'; to name an "
                           "expression, write 'name = expression;' among the constraints",
                           (int)f.length, list);
        if (!*(list += f.length))
            return true;
    }
}

void bw_watched_free(bw_watched *w)
{
    for (size_t i = 0; i < w->names.count; i++)
        free(w->names.at[i]);
    free(w->names.at);
    free(w->nodes.at);
}

/* A warning of an abbreviation starts with its name in quotes. */
bool bw_model_warns_of_watched(const bw_model *model, size_t index, const char *vars)
{
    const char *text = bw_model_warning(model, index), *name = text ? strstr(text, ": '") : NULL;
    if (!text || !vars || !*vars)
        return false;
    if (!name || !strstr(name, BW_UNUSED_ABBREVIATION))
        return bw_model_warns_of_unused(model, index);
    name += strlen(": '");
    const size_t length = strcspn(name, "'");
    for (; *vars; vars += bw_first_name_length(vars)) {
        vars += strspn(vars, ", ");
        if (strcspn(vars, ",( ") == length && !strncmp(vars, name, length))
            return true;
    }
    return false;
}
