#include "core/kernel/jacobian.h"

#include <stdlib.h>

#include "core/model/gradient.h"

typedef BW_ARRAY(bw_node_id) node_list;

static bool add_row(bw_jacobian *jacobian, const bw_graph *graph, const bw_partials *partials,
                    node_list *outputs)
{
    for (size_t i = 0; i < partials->count; i++) {
        const bw_partial partial = partials->at[i];
        const bw_constant *constant = bw_graph_constant(graph, partial.derivative);
        bw_derivative entry = {partial.variable,
                               constant ? BW_CONSTANT_ENTRY : (uint32_t)outputs->count,
                               constant ? constant->range : bw_entire()};
        if ((!constant && !BW_PUSH(*outputs, partial.derivative)) ||
            !BW_PUSH(jacobian->entries, entry))
            return false;
    }
    return true;
}

static bool allocate_rows(bw_jacobian *jacobian, size_t rows)
{
    *jacobian = (bw_jacobian){.rows = rows};
    jacobian->comparisons = bw_allocate(rows, sizeof *jacobian->comparisons);
    jacobian->bounds = bw_allocate(rows, sizeof *jacobian->bounds);
    jacobian->first_entry = bw_allocate(rows + 1, sizeof *jacobian->first_entry);
    return jacobian->comparisons && jacobian->bounds && jacobian->first_entry &&
           BW_RESERVE(jacobian->entries, 1);
}

/* `outputs` holds the expressions of the rows, and grows. */
static bool compile_rows(bw_jacobian *jacobian, bw_graph *graph, bw_walk *walk, node_list *outputs)
{
    bw_partials partials = {0};
    bool ok = true;
    for (size_t row = 0; ok && row < jacobian->rows; row++) {
        partials.count = 0;
        ok = bw_gradient(graph, walk, outputs->at[row], &partials) &&
             add_row(jacobian, graph, &partials, outputs);
        jacobian->first_entry[row + 1] = jacobian->entries.count;
    }
    free(partials.at);
    return ok &&
           bw_tape_compile_forward(&jacobian->values, graph, walk, outputs->at, jacobian->rows) &&
           bw_tape_compile_forward(&jacobian->slopes, graph, walk, outputs->at, outputs->count);
}

bool bw_jacobian_init(bw_jacobian *jacobian, const bw_model *model, bw_graph *graph, bw_walk *walk,
                      const uint32_t *comparisons, size_t rows)
{
    node_list outputs = {0};
    bool ok = allocate_rows(jacobian, rows);
    for (size_t row = 0; ok && row < rows; row++) {
        const bw_comparison *comparison = &model->comparisons.at[comparisons[row]];
        jacobian->comparisons[row] = comparisons[row];
        jacobian->bounds[row] = bw_graph_constant(graph, comparison->bound)->range;
        ok = BW_PUSH(outputs, comparison->expression);
    }
    ok = ok && compile_rows(jacobian, graph, walk, &outputs);
    free(outputs.at);
    return ok;
}

bool bw_jacobian_of_expression(bw_jacobian *jacobian, bw_graph *graph, bw_walk *walk,
                               bw_node_id expression)
{
    node_list outputs = {0};
    const bool ok = allocate_rows(jacobian, 1) && BW_PUSH(outputs, expression) &&
                    compile_rows(jacobian, graph, walk, &outputs);
    free(outputs.at);
    return ok;
}

void bw_jacobian_free(bw_jacobian *jacobian)
{
    free(jacobian->comparisons);
    free(jacobian->bounds);
    free(jacobian->first_entry);
    free(jacobian->entries.at);
    bw_tape_free(&jacobian->values);
    bw_tape_free(&jacobian->slopes);
}
