#include "core/kernel/hessian.h"

#include <stdlib.h>

#include "core/model/gradient.h"

bool bw_hessian_init(bw_hessian *hessian, bw_graph *graph, bw_walk *walk, bw_node_id expression)
{
    *hessian = (bw_hessian){0};
    BW_ARRAY(bw_node_id) outputs = {0};
    bw_partials gradient = {0}, row = {0};
    bool ok = bw_jacobian_of_expression(&hessian->gradient, graph, walk, expression) &&
              bw_gradient(graph, walk, expression, &gradient);
    for (size_t i = 0; ok && i < gradient.count; i++) {
        row.count = 0;
        ok = bw_gradient(graph, walk, gradient.at[i].derivative, &row);
        for (size_t k = 0; ok && k < row.count; k++) {
            const bw_variable_pair pair = {gradient.at[i].variable, row.at[k].variable};
            if (pair.first <= pair.second && row.at[k].derivative != BW_ZERO_NODE)
                ok = BW_PUSH(hessian->pairs, pair) && BW_PUSH(outputs, row.at[k].derivative);
        }
    }
    ok = ok && BW_PUSH(outputs, expression);
    for (size_t i = 0; ok && i < gradient.count; i++)
        ok = BW_PUSH(outputs, gradient.at[i].derivative);
    ok = ok && bw_tape_compile_forward(&hessian->tape, graph, walk, outputs.at, outputs.count);
    free(outputs.at);
    free(gradient.at);
    free(row.at);
    return ok;
}

void bw_hessian_free(bw_hessian *hessian)
{
    bw_jacobian_free(&hessian->gradient);
    free(hessian->pairs.at);
    bw_tape_free(&hessian->tape);
}
