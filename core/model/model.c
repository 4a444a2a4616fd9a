#include "core/model/model.h"

#include <stdlib.h>
#include <string.h>

bw_model *bw_model_create(const char *source_name)
{
    bw_model *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    model->source_name = strdup(source_name);
    if (model->source_name && bw_graph_init(&model->graph))
        return model;
    bw_model_destroy(model);
    return NULL;
}

void bw_model_destroy(bw_model *model)
{
    if (!model)
        return;
    for (size_t i = 0; i < model->variables.count; i++)
        free(model->variables.at[i].name);
    for (size_t i = 0; i < model->constraints.count; i++)
        free(model->constraints.at[i].name);
    for (size_t i = 0; i < model->warnings.count; i++)
        free(model->warnings.at[i]);
    free(model->variables.at);
    free(model->constraints.at);
    free(model->comparisons.at);
    free(model->warnings.at);
    bw_graph_free(&model->graph);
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
        model->variables.at[model->variables.count++] = (bw_variable){copy, domain};
    return copy != NULL;
}

bool bw_model_add_constraint(bw_model *model, const char *name, uint32_t line)
{
    char *copy = BW_RESERVE(model->constraints, 1) ? strdup(name) : NULL;
    if (copy)
        model->constraints.at[model->constraints.count++] = (bw_constraint){copy, line};
    return copy != NULL;
}

bool bw_model_add_warning(bw_model *model, const char *text)
{
    char *copy = BW_RESERVE(model->warnings, 1) ? strdup(text) : NULL;
    if (copy)
        model->warnings.at[model->warnings.count++] = copy;
    return copy != NULL;
}

bool bw_model_add_comparison(bw_model *model, uint32_t constraint, bw_node_id left,
                             bw_relation relation, bw_node_id right)
{
    static const bw_relation mirrored[] = {[BW_EQUAL] = BW_EQUAL,
                                           [BW_AT_MOST] = BW_AT_LEAST,
                                           [BW_BELOW] = BW_ABOVE,
                                           [BW_AT_LEAST] = BW_AT_MOST,
                                           [BW_ABOVE] = BW_BELOW};
    bw_graph *graph = &model->graph;
    bool left_is_constant = bw_graph_constant(graph, left) != NULL;
    bool right_is_constant = bw_graph_constant(graph, right) != NULL;
    bw_comparison comparison = {left, right, relation, constraint};
    if (left_is_constant == right_is_constant) {
        comparison.expression = bw_graph_binary(graph, BW_SUB, left, right);
        comparison.bound = BW_ZERO_NODE;
    } else if (left_is_constant) {
        comparison = (bw_comparison){right, left, mirrored[relation], constraint};
    }
    return !graph->failed && BW_PUSH(model->comparisons, comparison);
}
