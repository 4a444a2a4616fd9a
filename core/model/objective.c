#include "core/model/objective.h"

/* Returns the new variable's node, or BW_NO_NODE if memory runs out. */
static bw_node_id append(bw_model *model, bw_node_id expression)
{
    bw_graph *graph = &model->graph;
    const uint32_t index = (uint32_t)model->variables.count;
    model->appended++;
    const bool has_variable = bw_model_add_variable(model, "objective", bw_entire());
    const bw_node_id y = bw_graph_variable(graph, index);
    /* As an inequality, so that no proof tries to solve it. */
    return has_variable && bw_model_add_constraint(model, "objective", 0) &&
                   bw_model_add_part(model, (uint32_t)model->constraints.count - 1, NULL) &&
                   bw_model_add_comparison(model, bw_graph_binary(graph, BW_SUB, expression, y),
                                           BW_AT_MOST, BW_ZERO_NODE)
               ? y
               : BW_NO_NODE;
}

bw_model *bw_epigraph_form(const bw_model *model)
{
    bw_model *epigraph = bw_model_copy(model, NULL);
    if (!epigraph)
        return NULL;
    bw_graph *graph = &epigraph->graph;
    bw_graph_variable(graph, (uint32_t)model->variables.count); /* before the nodes of the cost */
    const bw_node_id cost = model->sense == BW_MAXIMIZE
                                ? bw_graph_unary(graph, BW_NEG, model->objective)
                                : model->objective;
    if (append(epigraph, cost) != BW_NO_NODE)
        return epigraph;
    bw_model_destroy(epigraph);
    return NULL;
}

bw_model *bw_watched_form(const bw_model *model)
{
    bw_model *form = bw_model_copy(model, NULL);
    if (!form)
        return NULL;
    form->sense = BW_NO_OBJECTIVE;
    for (size_t i = 0; i < form->watched.count; i++) {
        bw_node_id *node = &form->watched.at[i];
        if (form->graph.nodes.at[*node].op != BW_VARIABLE &&
            (*node = append(form, *node)) == BW_NO_NODE) {
            bw_model_destroy(form);
            return NULL;
        }
    }
    return form;
}
