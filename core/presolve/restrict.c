#include "core/presolve/restrict.h"

#include <stdlib.h>

#include "core/model/walk.h"
#include "core/presolve/presolve.h"

/* A variable that only "x = 1/10" still reads needs no solving. Newton's method could not prove it
 * where its domain starts at that value. */
static bool hold_rational_values(bw_model *model)
{
    const bw_graph *graph = &model->graph;
    uint32_t *readers = bw_allocate(graph->nodes.count, sizeof *readers);
    bw_walk walk = {0};
    bool ok = readers != NULL;
    for (size_t c = 0; ok && c < model->comparisons.count; c++) {
        ok = bw_walk_from(&walk, graph, &model->comparisons.at[c].expression, 1);
        for (size_t i = 0; ok && i < walk.order.count; i++)
            readers[walk.order.at[i]]++;
    }
    for (bw_comparison *c = model->comparisons.at; ok && c < BW_PAST(model->comparisons); c++) {
        const bw_node *node = &graph->nodes.at[c->expression];
        const bw_constant *value = bw_graph_constant(graph, c->bound);
        bw_variable *variable = node->op == BW_VARIABLE ? &model->variables.at[node->arg[0]] : NULL;
        if (variable && c->relation == BW_EQUAL && c->guard == BW_TRUNK &&
            readers[c->expression] == 1 && !bw_is_discrete(variable) && value->is_rational &&
            bw_is_subset(value->range, variable->domain)) {
            variable->domain = value->range;
            variable->is_fixed = true;
            c->expression = c->bound = BW_ZERO_NODE;
            c->relation = BW_AT_MOST;
        }
    }
    free(readers);
    bw_walk_free(&walk);
    return ok;
}

bw_model *bw_restrict(const bw_model *model, const bw_interval *x)
{
    bw_model *restricted = bw_model_copy(model, NULL);
    for (size_t v = 0; restricted && v < bw_stated_variables(model); v++) {
        bw_variable *variable = &restricted->variables.at[v];
        if (bw_is_point(x[v]) && bw_is_subset(x[v], variable->domain) && !variable->value_count &&
            (!variable->is_integer || floor(x[v].hi) == x[v].hi)) {
            variable->domain = x[v];
            variable->is_integer = false;
        }
    }
    /* Inequalities are merged before values are put in, so that takes a second pass. */
    for (int pass = 0; restricted && pass < 2; pass++) {
        bw_model *presolved;
        const bool ok = bw_presolve(restricted, &presolved);
        if (!ok || presolved) {
            bw_model_destroy(restricted);
            restricted = ok ? presolved : NULL;
        }
    }
    if (!restricted || (!model->quantifiers.count && !hold_rational_values(restricted))) {
        bw_model_destroy(restricted);
        return NULL;
    }
    restricted->appended = model->appended;
    return restricted;
}
