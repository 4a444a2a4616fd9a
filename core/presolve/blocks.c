#include "core/presolve/blocks.h"

#include <stdlib.h>

enum { NONE = INT32_MAX };

/* Union-find. */
static uint32_t root_of(uint32_t *parents, uint32_t v)
{
    for (; parents[v] != v; v = parents[v])
        parents[v] = parents[parents[v]];
    return v;
}

/* Joins the variables that each comparison reads, and notes one of them. */
static bool join_variables(bw_walk *walk, const bw_model *model, uint32_t *parents, uint32_t *read)
{
    for (size_t c = 0; c < model->comparisons.count; c++) {
        if (!bw_walk_from(walk, &model->graph, &model->comparisons.at[c].expression, 1))
            return false;
        read[c] = NONE;
        for (size_t i = 0; i < walk->order.count; i++) {
            const bw_node *node = &model->graph.nodes.at[walk->order.at[i]];
            if (node->op != BW_VARIABLE)
                continue;
            const uint32_t root = root_of(parents, node->arg[0]);
            parents[root] = read[c] = read[c] == NONE ? root : read[c];
        }
    }
    return true;
}

bool bw_partition_init(bw_partition *p, const bw_model *model)
{
    const size_t n = model->variables.count;
    *p = (bw_partition){.images = NULL};
    uint32_t *parents = bw_allocate(2 * n + model->comparisons.count, sizeof *parents);
    if (!parents)
        return false;
    uint32_t *numbers = parents + n, *read = numbers + n; /* of each root's block, from 1 */
    for (uint32_t v = 0; v < n; v++)
        parents[v] = v;
    bool ok = join_variables(&p->walk, model, parents, read);
    for (uint32_t v = 0; ok && v < n; v++) {
        if (model->variables.at[v].is_fixed)
            continue;
        uint32_t *number = &numbers[root_of(parents, v)];
        if (!*number && !(ok = BW_PUSH(p->blocks, (bw_block){.is_plain = true})))
            break;
        *number = *number ? *number : (uint32_t)p->blocks.count;
        p->blocks.at[*number - 1].is_plain &= !bw_is_discrete(&model->variables.at[v]);
        ok = BW_PUSH(p->blocks.at[*number - 1].variables, v);
    }
    for (uint32_t c = 0; ok && c < model->comparisons.count; c++) {
        if (read[c] == NONE)
            continue;
        bw_block *block = &p->blocks.at[numbers[root_of(parents, read[c])] - 1];
        block->is_plain &=
            model->comparisons.at[c].guard == BW_TRUNK && !bw_quantifier_of(model, c);
        ok = BW_PUSH(block->comparisons, c);
    }
    free(parents);
    return ok;
}

void bw_partition_free(bw_partition *p)
{
    for (size_t i = 0; i < p->blocks.count; i++) {
        free(p->blocks.at[i].variables.at);
        free(p->blocks.at[i].comparisons.at);
    }
    free(p->blocks.at);
    free(p->images);
    bw_walk_free(&p->walk);
}

static int by_value(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static bw_node_id copy_node(bw_graph *to, const bw_graph *from, bw_node_id id,
                            const bw_partition *p, const bw_block *block)
{
    const bw_node *node = &from->nodes.at[id];
    const bw_constant *constant = bw_graph_constant(from, id);
    if (constant)
        return bw_graph_copy_constant(to, constant);
    if (node->op != BW_VARIABLE)
        return bw_graph_rebuild(to, *node, p->images);
    const uint32_t *place =
        bsearch(node->arg, block->variables.at, block->variables.count, sizeof *place, by_value);
    return bw_graph_variable(to, (uint32_t)(place - block->variables.at));
}

bw_model *bw_model_of_block(bw_partition *p, const bw_model *model, const bw_block *block)
{
    if (!p->images && !(p->images = bw_allocate(model->graph.nodes.count, sizeof *p->images)))
        return NULL;
    bw_model *own = bw_model_create(model->source_name);
    bool ok = own && bw_model_add_constraint(own, "block", 0) && bw_model_add_part(own, 0, NULL);
    for (size_t i = 0; ok && i < block->variables.count; i++) {
        const bw_variable *variable = &model->variables.at[block->variables.at[i]];
        ok = bw_model_add_variable(own, variable->name, variable->domain);
        if (ok) {
            bw_variable *copy = &own->variables.at[i];
            copy->is_periodic = variable->is_periodic;
            copy->has_law = variable->has_law;
            copy->mean = variable->mean;
            copy->deviation = variable->deviation;
        }
    }
    for (size_t i = 0; ok && i < block->comparisons.count; i++) {
        const bw_comparison *c = &model->comparisons.at[block->comparisons.at[i]];
        ok = bw_walk_from(&p->walk, &model->graph, (bw_node_id[]){c->expression, c->bound}, 2);
        for (size_t k = 0; ok && k < p->walk.order.count; k++)
            p->images[p->walk.order.at[k]] =
                copy_node(&own->graph, &model->graph, p->walk.order.at[k], p, block);
        ok = ok && bw_model_add_comparison(own, p->images[c->expression], c->relation,
                                           p->images[c->bound]);
        if (ok)
            own->has_bands |= own->comparisons.at[i].opens_band = c->opens_band;
    }
    if (ok)
        return own;
    bw_model_destroy(own);
    return NULL;
}
