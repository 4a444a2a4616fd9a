#include "core/model/tolerance.h"

#include <stdlib.h>

static void renumber(uint32_t *first, uint32_t *past, const uint32_t *places)
{
    *first = places[*first];
    *past = places[*past];
}

bool bw_widen_equations(bw_model *model, mpq_srcptr tolerance)
{
    bw_graph *graph = &model->graph;
    const size_t count = model->comparisons.count;
    uint32_t *places = bw_allocate(count + 1, sizeof *places); /* the new ones, by comparison */
    for (size_t c = 0; places && c < count; c++)
        places[c + 1] = places[c] + 1 + (model->comparisons.at[c].relation == BW_EQUAL);
    if (!places || !BW_RESERVE(model->comparisons, places[count] - count)) {
        free(places);
        return false;
    }
    const bw_node_id reach = bw_graph_rational(graph, tolerance);
    for (size_t c = count; c-- > 0;) {
        bw_comparison *to = &model->comparisons.at[places[c]];
        to[0] = model->comparisons.at[c];
        if (to[0].relation != BW_EQUAL)
            continue;
        to[1] = to[0];
        to[0].relation = BW_AT_LEAST;
        to[0].bound = bw_graph_binary(graph, BW_SUB, to[0].bound, reach);
        to[1].relation = BW_AT_MOST;
        to[1].bound = bw_graph_binary(graph, BW_ADD, to[1].bound, reach);
        model->has_bands = to[0].opens_band = true;
    }
    model->comparisons.count = places[count];
    for (size_t i = 0; i < model->parts.count; i++)
        renumber(&model->parts.at[i].first, &model->parts.at[i].past, places);
    for (size_t k = 0; k < model->branches.count; k++)
        renumber(&model->branches.at[k].first, &model->branches.at[k].past, places);
    free(places);
    bool ok = !graph->failed;
    for (size_t i = 0; ok && i < model->quantifiers.count; i++)
        ok = bw_widen_equations(model->quantifiers.at[i].body, tolerance);
    return ok;
}
