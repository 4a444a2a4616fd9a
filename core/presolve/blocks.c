/* Independent blocks: sets of variables that no constraint ties to the rest.
 *
 * A search that splits several blocks in turn does the product of their work. One that finishes a
 * square block first has only that block's few roots to carry on with (strategies/choose.c). */
#include <stdlib.h>

#include "core/presolve/rules.h"

/* Union-find, over the variables. The counts are those of a whole block, at its root. */
typedef struct {
    uint32_t parent, variables, equations, number;
} member;

static member *root_of(member *all, uint32_t v)
{
    for (; all[v].parent != v; v = all[v].parent)
        all[v].parent = all[all[v].parent].parent;
    return &all[v];
}

static bool join_readers(bw_presolver *p, const bw_comparison *comparison, member *all)
{
    const bw_graph *graph = &p->model->graph;
    if (!bw_walk_from(&p->walk, graph, &comparison->expression, 1))
        return false;
    member *block = NULL;
    for (size_t i = 0; i < p->walk.order.count; i++) {
        const bw_node *node = &graph->nodes.at[p->walk.order.at[i]];
        member *other = node->op == BW_VARIABLE ? root_of(all, node->arg[0]) : block;
        block = block ? block : other;
        if (other != block) {
            other->parent = block->parent;
            block->variables += other->variables;
            block->equations += other->equations;
        }
    }
    if (block)
        block->equations += comparison->relation == BW_EQUAL;
    return true;
}

bool bw_number_blocks(bw_presolver *p)
{
    bw_model *model = p->model;
    const size_t n = model->variables.count;
    bool is_plain = !model->sense && !bw_model_has_logic(model);
    for (size_t v = 0; v < n; v++)
        is_plain &= !bw_is_discrete(&model->variables.at[v]);
    member *all = is_plain ? bw_allocate(n, sizeof *all) : NULL;
    if (!all)
        return !is_plain;
    for (uint32_t v = 0; v < n; v++)
        all[v] = (member){v, .variables = 1};
    bool ok = true;
    for (size_t c = 0; ok && c < model->comparisons.count; c++)
        ok = join_readers(p, &model->comparisons.at[c], all);
    uint32_t blocks = 0, squares = 0;
    for (uint32_t v = 0; v < n; v++)
        if (all[v].parent == v && !model->variables.at[v].is_fixed) {
            blocks++;
            all[v].number = all[v].equations >= all[v].variables ? ++squares : 0;
        }
    model->has_square_blocks = blocks > 1 && squares > 0;
    for (uint32_t v = 0; v < n && model->has_square_blocks; v++)
        model->variables.at[v].block = root_of(all, v)->number;
    p->has_changed |= model->has_square_blocks;
    free(all);
    return ok;
}
