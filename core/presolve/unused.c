#include "core/presolve/unused.h"

#include <stdlib.h>

bool bw_list_unused_variables(const bw_model *model, bw_unused_list *unused)
{
    const bw_graph *graph = &model->graph;
    bool *is_reached = bw_allocate(graph->nodes.count + model->variables.count, sizeof(bool));
    if (!is_reached)
        return false;
    bool *is_read = is_reached + graph->nodes.count, reads_any = false, ok = true;
    for (size_t c = 0; c < model->comparisons.count; c++)
        is_reached[model->comparisons.at[c].expression] = true;
    for (size_t id = graph->nodes.count; id-- > 0;) {
        const bw_node *node = &graph->nodes.at[id];
        for (int i = 0; is_reached[id] && i < 3 && i < bw_ops[node->op].arity; i++)
            is_reached[node->arg[i]] = true;
        if (is_reached[id] && node->op == BW_VARIABLE)
            reads_any = is_read[node->arg[0]] = true;
    }
    for (uint32_t v = 0; ok && reads_any && v < model->variables.count; v++) {
        const bw_variable *variable = &model->variables.at[v];
        if (!is_read[v] && !variable->value_count && bw_width(variable->domain) > 0)
            ok = BW_PUSH(*unused, (bw_unused){v, variable->domain});
    }
    free(is_reached);
    return ok;
}

void bw_pin_unused_variables(bw_model *model, const bw_unused_list *unused)
{
    for (const bw_unused *u = unused->at; u < BW_PAST(*unused); u++) {
        bw_variable *variable = &model->variables.at[u->variable];
        variable->domain = bw_point(bw_min(bw_max(0, bw_lo(u->domain)), u->domain.hi));
        variable->is_fixed = !variable->is_integer;
    }
}
