#include "core/model/normal.h"

#include <stdlib.h>
#include <string.h>

static void renumber(bw_model *model, const bw_node_id *images)
{
    for (size_t i = 0; i < model->values.count; i++)
        model->values.at[i] = images[model->values.at[i]];
    for (size_t c = 0; c < model->comparisons.count; c++) {
        bw_comparison *comparison = &model->comparisons.at[c];
        comparison->expression = images[comparison->expression];
        comparison->bound = images[comparison->bound];
    }
    model->objective = images[model->objective];
}

typedef struct {
    const bw_model *model;
    bw_graph graph;     /* the new one */
    bool *is_read;      /* by old node */
    bw_node_id *images; /* by old node; 0 until it is made */
} normaliser;

static void find_nodes_read(normaliser *n)
{
    const bw_model *model = n->model;
    n->is_read[model->objective] = true;
    for (size_t c = 0; c < model->comparisons.count; c++)
        n->is_read[model->comparisons.at[c].expression] = true;
    for (size_t id = model->graph.nodes.count; id-- > 0;) {
        const bw_node *node = &model->graph.nodes.at[id];
        for (int i = 0; n->is_read[id] && i < bw_ops[node->op].arity; i++)
            n->is_read[node->arg[i]] = true;
    }
}

/* A derivative can make x^0.5, which a reader takes for the square root that it is. */
static bw_node as_it_is_read(const bw_graph *graph, size_t id)
{
    bw_node node = graph->nodes.at[id];
    const bw_constant *exponent = node.op == BW_POW ? bw_graph_constant(graph, node.arg[1]) : NULL;
    if (exponent && bw_is_point(exponent->range) && exponent->range.hi == 0.5)
        node.op = BW_SQRT;
    return node;
}

static void copy_if_constant(normaliser *n, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(&n->model->graph, id);
    if (constant && !n->images[id])
        n->images[id] = bw_graph_copy_constant(&n->graph, constant);
}

static void copy_constants(normaliser *n)
{
    const bw_model *model = n->model;
    for (size_t i = 0; i < model->values.count; i++)
        copy_if_constant(n, model->values.at[i]);
    for (size_t id = 0; id < model->graph.nodes.count; id++) {
        const bw_node node = as_it_is_read(&model->graph, id);
        for (int i = 0; n->is_read[id] && i < 3 && i < bw_ops[node.op].arity; i++)
            copy_if_constant(n, node.arg[i]);
    }
    for (size_t c = 0; c < model->comparisons.count; c++) {
        copy_if_constant(n, model->comparisons.at[c].expression);
        copy_if_constant(n, model->comparisons.at[c].bound);
    }
    copy_if_constant(n, model->objective);
}

static void copy_variables_and_operations(normaliser *n)
{
    const bw_graph *old = &n->model->graph;
    const size_t variables = n->model->variables.count, first_variable = n->graph.nodes.count;
    for (uint32_t v = 0; v < variables; v++)
        bw_graph_variable(&n->graph, v);
    for (size_t id = 0; id < old->nodes.count && !n->graph.failed; id++) {
        const bw_node node = as_it_is_read(old, id);
        if (node.op == BW_VARIABLE && node.arg[0] < variables)
            n->images[id] = (bw_node_id)first_variable + node.arg[0];
        else if (n->is_read[id] && bw_ops[node.op].arity)
            n->images[id] = bw_graph_rebuild(&n->graph, node, n->images);
    }
}

/* Declared names may stand for nodes that nothing reads, so the scope takes over the old graph. */
static bool hand_graph_to_scope(bw_model *model, const normaliser *n)
{
    bw_scope *scope = &model->scope;
    if (!(scope->origins = bw_allocate(n->graph.nodes.count, sizeof *scope->origins)))
        return false;
    for (bw_node_id id = (bw_node_id)model->graph.nodes.count; id-- > 0;)
        scope->origins[n->images[id]] = id;
    scope->graph = model->graph;
    model->graph = (bw_graph){0};
    return true;
}

bw_failure bw_normalise(bw_model *model)
{
    const size_t count = model->graph.nodes.count;
    normaliser n = {model, .is_read = bw_allocate(count, sizeof(bool)),
                    .images = bw_allocate(count, sizeof(bw_node_id))};
    bw_failure failure = BW_LACKS_MEMORY;
    if (n.is_read && n.images && bw_graph_init(&n.graph)) {
        n.images[BW_ONE_NODE] = BW_ONE_NODE;
        find_nodes_read(&n);
        copy_constants(&n);
        copy_variables_and_operations(&n);
        failure = bw_graph_failure(&n.graph);
    }
    if (!failure && model->scope.declarations.count && !hand_graph_to_scope(model, &n))
        failure = BW_LACKS_MEMORY;
    if (!failure)
        renumber(model, n.images);
    bw_graph_free(&model->graph);
    model->graph = n.graph;
    free(n.is_read);
    free(n.images);
    return failure;
}

bool bw_have_same_outline(const bw_model *a, const bw_model *b)
{
    bool is_same = a->parts.count == b->parts.count && a->comparisons.count == b->comparisons.count;
    for (size_t c = 0; is_same && c < a->comparisons.count; c++) {
        const bw_comparison *x = &a->comparisons.at[c], *y = &b->comparisons.at[c];
        is_same =
            x->relation == y->relation && x->part == y->part && x->quantifier == y->quantifier;
    }
    return is_same;
}

/* Only the nodes that `renumber` meets need an origin, and each has a twin in the model. */
static bool carry_origins(bw_model *model, const bw_model *reading)
{
    bw_node_id *old = model->scope.origins,
               *origins = bw_allocate(reading->graph.nodes.count, sizeof *origins);
    if (!origins)
        return false;
    for (size_t v = 0; v < model->variables.count; v++) {
        const bw_variable *own = &model->variables.at[v], *read = &reading->variables.at[v];
        for (uint32_t i = 0; i < own->value_count; i++)
            origins[reading->values.at[read->first_value + i]] =
                old[model->values.at[own->first_value + i]];
    }
    for (size_t c = 0; c < model->comparisons.count; c++) {
        const bw_comparison *own = &model->comparisons.at[c], *read = &reading->comparisons.at[c];
        origins[read->expression] = old[own->expression];
        origins[read->bound] = old[own->bound];
    }
    origins[reading->objective] = old[model->objective];
    model->scope.origins = origins;
    free(old);
    return true;
}

static void trade_formulas(bw_model *model, const bw_model *other)
{
    model->graph = other->graph;
    model->values = other->values;
    model->comparisons = other->comparisons;
    model->branches = other->branches;
    model->quantifiers = other->quantifiers;
    model->objective = other->objective;
}

bool bw_adopt_reading(bw_model *model, bw_model *reading)
{
    if (model->scope.origins && !carry_origins(model, reading))
        return false;
    for (size_t v = 0; v < model->variables.count; v++)
        model->variables.at[v].first_value = reading->variables.at[v].first_value;
    const bw_model old = *model;
    trade_formulas(model, reading);
    trade_formulas(reading, &old);
    return true;
}

static bool copy_scope(bw_model *copy, const bw_scope *scope)
{
    bool ok =
        !scope->text.count || bw_bytes_add(&copy->scope.text, scope->text.at, scope->text.count);
    for (size_t i = 0; ok && i < scope->declarations.count; i++)
        ok = BW_PUSH(copy->scope.declarations, scope->declarations.at[i]);
    for (size_t i = 0; ok && i < scope->entries.count; i++)
        ok = BW_PUSH(copy->scope.entries, scope->entries.at[i]);
    copy->scope.variables = scope->variables;
    if (!ok || !scope->origins)
        return ok;
    renumber(copy, scope->origins);
    bw_graph_free(&copy->graph);
    return bw_graph_copy(&copy->graph, &scope->graph);
}

bw_model *bw_model_reopen(const bw_model *model)
{
    bw_model *copy = bw_model_copy(model, NULL);
    bool ok = copy && (copy->quotations = strdup(bw_model_quotations(model))) &&
              bw_model_copy_data_files(copy, model) && copy_scope(copy, &model->scope);
    for (size_t i = 0; ok && i < model->warnings.count; i++)
        ok = bw_model_add_warning(copy, model->warnings.at[i]);
    for (size_t i = 0; ok && i < model->parts.count; i++) {
        const char *counters = model->parts.at[i].counters;
        ok = !counters || (copy->parts.at[i].counters = strdup(counters));
    }
    if (ok)
        return copy;
    bw_model_destroy(copy);
    return NULL;
}
