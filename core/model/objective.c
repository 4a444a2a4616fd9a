#include "core/model/objective.h"

bw_model *bw_epigraph_form(const bw_model *model)
{
    bw_model *epigraph = bw_model_copy(model, NULL);
    if (!epigraph)
        return NULL;
    bw_graph *graph = &epigraph->graph;
    epigraph->appended = 1;
    const bool has_variable = bw_model_add_variable(epigraph, "objective", bw_entire());
    const bw_node_id y = bw_graph_variable(graph, (uint32_t)model->variables.count);
    const bw_node_id cost = model->sense == BW_MAXIMIZE
                                ? bw_graph_unary(graph, BW_NEG, model->objective)
                                : model->objective;
    /* As an inequality, so that no proof tries to solve it. */
    if (has_variable && bw_model_add_constraint(epigraph, "objective", 0) &&
        bw_model_add_part(epigraph, (uint32_t)model->constraints.count, NULL) &&
        bw_model_add_comparison(epigraph, bw_graph_binary(graph, BW_SUB, cost, y), BW_AT_MOST,
                                BW_ZERO_NODE))
        return epigraph;
    bw_model_destroy(epigraph);
    return NULL;
}
