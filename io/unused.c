#include "io/unused.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/text.h"

/* Operands come before their users, so one pass from the last node reaches all that is read. */
static bool mark_read(const bw_model *model, bool *is_read)
{
    const bw_graph *graph = &model->graph;
    bool *is_reached = bw_allocate(graph->nodes.count, sizeof *is_reached);
    if (!is_reached)
        return false;
    for (size_t c = 0; c < model->comparisons.count; c++)
        is_reached[model->comparisons.at[c].expression] = true;
    if (model->sense)
        is_reached[model->objective] = true;
    for (size_t id = graph->nodes.count; id-- > 0;) {
        const bw_node *node = &graph->nodes.at[id];
        if (is_reached[id] && node->op == BW_VARIABLE)
            is_read[node->arg[0]] = true;
        for (int k = 0; is_reached[id] && k < bw_ops[node->op].arity; k++)
            is_reached[node->arg[k]] = true;
    }
    free(is_reached);
    return true;
}

static void describe(const bw_model *model, const uint32_t *named, size_t count, bw_unused *unused)
{
    enum { NAME_BYTES = 50 };
    char *at = unused->text, *end = at + sizeof unused->text;
    for (size_t i = 0; i < count; i++) {
        const char *name = model->variables.at[named[i]].name;
        at += snprintf(at, (size_t)(end - at), "%s'%.*s'",
                       !i                       ? ""
                       : i + 1 == unused->count ? " and "
                                                : ", ",
                       bw_text_cut(name, NAME_BYTES), name);
    }
    if (unused->count > count)
        at += snprintf(at, (size_t)(end - at), " and %zu more", unused->count - count);
    snprintf(at, (size_t)(end - at), " %s used " BW_UNUSED_WORDS ", so any value will do",
             unused->count == 1 ? "is" : "are");
}

bool bw_find_unused(const bw_model *model, bw_unused *unused)
{
    enum { MOST_NAMED = 3 };
    uint32_t named[MOST_NAMED] = {0};
    bool *is_read = bw_allocate(model->variables.count, sizeof *is_read);
    const bool ok = is_read && mark_read(model, is_read);
    *unused = (bw_unused){0};
    for (uint32_t v = 0; ok && v < model->variables.count; v++)
        if (!is_read[v] && unused->count++ < MOST_NAMED)
            named[unused->count - 1] = v;
    free(is_read);
    if (unused->count) {
        unused->first = named[0];
        describe(model, named, unused->count < MOST_NAMED ? unused->count : MOST_NAMED, unused);
    }
    return ok;
}
