#include "core/model/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/model/derived.h"

bw_model *bw_model_create(const char *source_name)
{
    bw_model *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    model->source_name = strdup(source_name);
    if (model->source_name && bw_graph_init(&model->graph) &&
        BW_PUSH(model->branches, (bw_branch){.end = 1}))
        return model;
    bw_model_destroy(model);
    return NULL;
}

static void free_quantifier(bw_quantifier *quantifier)
{
    bw_model_destroy(quantifier->body);
    free(quantifier->arguments.at);
}

void bw_model_free_quantifiers(bw_model *model)
{
    while (model->quantifiers.count)
        free_quantifier(&model->quantifiers.at[--model->quantifiers.count]);
    free(model->quantifiers.at);
}

void bw_model_drop_variables(bw_model *model, size_t first)
{
    while (model->variables.count > first)
        free(model->variables.at[--model->variables.count].name);
}

void bw_model_destroy(bw_model *model)
{
    if (!model)
        return;
    bw_model_drop_variables(model, 0);
    bw_model_free_quantifiers(model);
    for (size_t i = 0; i < model->constraints.count; i++)
        free(model->constraints.at[i].name);
    for (size_t i = 0; i < model->warnings.count; i++)
        free(model->warnings.at[i]);
    for (size_t i = 0; i < model->parts.count; i++)
        free(model->parts.at[i].counters);
    free(model->parts.at);
    free(model->variables.at);
    free(model->constraints.at);
    free(model->comparisons.at);
    free(model->branches.at);
    free(model->values.at);
    free(model->watched.at);
    free(model->warnings.at);
    bw_graph_free(&model->graph);
    free(model->scope.declarations.at);
    free(model->scope.text.at);
    free(model->scope.entries.at);
    free(model->scope.origins);
    bw_graph_free(&model->scope.graph);
    free(model->data_files.at);
    free(model->quotations);
    free(model->source);
    free(model->source_name);
    free(model);
}

bool bw_model_add_variable(bw_model *model, const char *name, bw_interval domain)
{
    /* Made now, so that the nodes of the variables are in the order of the variables. */
    bw_graph_variable(&model->graph, (uint32_t)model->variables.count);
    char *copy = BW_RESERVE(model->variables, 1) ? strdup(name) : NULL;
    if (copy)
        model->variables.at[model->variables.count++] = (bw_variable){copy, .domain = domain};
    return copy != NULL;
}

bool bw_model_add_constraint(bw_model *model, const char *name, uint32_t line)
{
    char by_place[24];
    if (!name)
        snprintf(by_place, sizeof by_place, "c%zu", model->constraints.count + 1);
    char *copy = BW_RESERVE(model->constraints, 1) ? strdup(name ? name : by_place) : NULL;
    if (copy)
        model->constraints.at[model->constraints.count++] =
            (bw_constraint){copy, name != NULL, .line = line};
    return copy != NULL;
}

bool bw_model_add_warning(bw_model *model, const char *text)
{
    char *copy = BW_RESERVE(model->warnings, 1) ? strdup(text) : NULL;
    if (copy)
        model->warnings.at[model->warnings.count++] = copy;
    return copy != NULL;
}

bool bw_model_add_part(bw_model *model, uint32_t constraint, const char *counters)
{
    const uint32_t first = (uint32_t)model->comparisons.count;
    char *copy = NULL;
    if (!BW_RESERVE(model->parts, 1) || (counters && !(copy = strdup(counters))))
        return false;
    model->parts.at[model->parts.count++] = (bw_part){constraint, first, first, copy};
    return true;
}

bool bw_model_append_comparison(bw_model *model, bw_comparison comparison)
{
    comparison.part = (uint32_t)model->parts.count - 1;
    comparison.guard = model->open_branch;
    if (!BW_PUSH(model->comparisons, comparison))
        return false;
    model->branches.at[BW_TRUNK].past++;
    model->parts.at[comparison.part].past++;
    return true;
}

bool bw_model_add_comparison(bw_model *model, bw_node_id left, bw_relation relation,
                             bw_node_id right)
{
    static const bw_relation mirrored[] = {[BW_EQUAL] = BW_EQUAL,
                                           [BW_AT_MOST] = BW_AT_LEAST,
                                           [BW_BELOW] = BW_ABOVE,
                                           [BW_AT_LEAST] = BW_AT_MOST,
                                           [BW_ABOVE] = BW_BELOW};
    bw_graph *graph = &model->graph;
    bw_compare_in_whole_units(graph, &left, &right);
    bool left_is_constant = bw_graph_constant(graph, left) != NULL;
    bool right_is_constant = bw_graph_constant(graph, right) != NULL;
    bw_comparison comparison = {left, right, .relation = relation};
    if (left_is_constant == right_is_constant) {
        comparison.expression = bw_graph_binary(graph, BW_SUB, left, right);
        comparison.bound = BW_ZERO_NODE;
    } else if (left_is_constant) {
        comparison = (bw_comparison){right, left, .relation = mirrored[relation]};
    }
    return !graph->failed && bw_model_append_comparison(model, comparison);
}

/* The operand of the opaque node only tells which variables are read. */
bool bw_model_add_quantifier(bw_model *model, bw_quantifier quantifier)
{
    if (!quantifier.body || !BW_PUSH(model->quantifiers, quantifier)) {
        free_quantifier(&quantifier);
        return false;
    }
    bw_graph *graph = &model->graph;
    bw_node_id read = BW_ZERO_NODE;
    for (const uint32_t *v = quantifier.arguments.at; v < BW_PAST(quantifier.arguments); v++)
        read = bw_graph_binary(graph, BW_ADD, read, bw_graph_variable(graph, *v));
    const bw_comparison comparison = {bw_graph_unary(graph, BW_OPAQUE, read), BW_ZERO_NODE,
                                      BW_AT_MOST, .quantifier = (uint32_t)model->quantifiers.count};
    return !graph->failed && bw_model_append_comparison(model, comparison);
}

bool bw_model_copy_quantifier(bw_model *model, const bw_quantifier *quantifier,
                              const uint32_t *places)
{
    bw_quantifier copy = *quantifier;
    copy.arguments = (bw_indices){0};
    bool ok = true;
    for (const uint32_t *v = quantifier->arguments.at; v < BW_PAST(quantifier->arguments); v++)
        ok = ok && BW_PUSH(copy.arguments, places ? places[*v] : *v);
    copy.body = ok ? bw_model_copy(quantifier->body, NULL) : NULL;
    return bw_model_add_quantifier(model, copy);
}

bw_conjunct bw_conjunct_at(const bw_model *model, uint32_t alternative, uint32_t comparison)
{
    const bw_branch *branches = model->branches.at;
    uint32_t choice = model->comparisons.at[comparison].guard;
    if (choice == alternative)
        return (bw_conjunct){0, comparison, comparison + 1};
    while (branches[choice].parent != alternative)
        choice = branches[choice].parent;
    return (bw_conjunct){choice, comparison, branches[choice].past};
}

bool bw_model_open_branch(bw_model *model)
{
    const bw_branch branch = {!model->branches.at[model->open_branch].is_choice, model->open_branch,
                              .first = (uint32_t)model->comparisons.count};
    if (!BW_PUSH(model->branches, branch))
        return false;
    model->open_branch = model->branches.at[BW_TRUNK].end++;
    return true;
}

void bw_model_close_branch(bw_model *model)
{
    bw_branch *branch = &model->branches.at[model->open_branch];
    branch->end = (uint32_t)model->branches.count;
    branch->past = (uint32_t)model->comparisons.count;
    model->open_branch = branch->parent;
}

/* Copies what lies in a branch among these comparisons. `next` is the first branch not yet met. */
static bool copy_range(bw_model *copy, const bw_model *model, uint32_t first, uint32_t past,
                       uint32_t *next)
{
    bool ok = true;
    for (uint32_t c = first; ok && c < past;) {
        while (*next < model->branches.count && model->branches.at[*next].first < c)
            ++*next;
        if (*next == model->branches.count || model->branches.at[*next].first > c) {
            const bw_quantifier *quantifier = bw_quantifier_of(model, c);
            ok = quantifier ? bw_model_copy_quantifier(copy, quantifier, NULL)
                            : bw_model_append_comparison(copy, model->comparisons.at[c]);
            c++;
            continue;
        }
        const bw_branch *branch = &model->branches.at[(*next)++];
        ok = bw_model_open_branch(copy) && copy_range(copy, model, c, branch->past, next);
        if (ok)
            bw_model_close_branch(copy);
        c = branch->past;
    }
    return ok;
}

bw_model *bw_model_copy(const bw_model *model, const bool *is_kept)
{
    bw_model *copy = calloc(1, sizeof *copy);
    if (!copy)
        return NULL;
    copy->sense = model->sense;
    copy->objective = model->objective;
    copy->has_bands = model->has_bands;
    bool ok = (copy->source_name = strdup(model->source_name)) &&
              bw_graph_copy(&copy->graph, &model->graph);
    for (size_t v = 0; ok && v < model->variables.count; v++) {
        bw_variable variable = model->variables.at[v];
        if ((ok = BW_RESERVE(copy->variables, 1) && (variable.name = strdup(variable.name))))
            copy->variables.at[copy->variables.count++] = variable;
    }
    for (size_t k = 0; ok && k < model->constraints.count; k++) {
        bw_constraint constraint = model->constraints.at[k];
        if ((ok = BW_RESERVE(copy->constraints, 1) && (constraint.name = strdup(constraint.name))))
            copy->constraints.at[copy->constraints.count++] = constraint;
    }
    ok = ok && BW_PUSH(copy->branches, (bw_branch){.end = 1});
    uint32_t next = 1;
    for (size_t i = 0; ok && i < model->parts.count; i++) {
        const bw_part *part = &model->parts.at[i];
        ok = bw_model_add_part(copy, part->constraint, NULL) &&
             ((is_kept && !is_kept[i]) || copy_range(copy, model, part->first, part->past, &next));
    }
    for (size_t i = 0; ok && i < model->values.count; i++)
        ok = BW_PUSH(copy->values, model->values.at[i]);
    for (size_t i = 0; ok && i < model->watched.count; i++)
        ok = BW_PUSH(copy->watched, model->watched.at[i]);
    if (ok)
        return copy;
    bw_model_destroy(copy);
    return NULL;
}
